# From stations to surfaces and classes.


use rule hvsr as join with:
    input:
        survey.needs("join"),
    output:
        directory("jobs/join/{job}"),
    log:
        "logs/join/{job}.log",
    resources:
        mem_mb=2000,
        runtime=60,


use rule hvsr as krige with:
    input:
        survey.needs("krige"),
    output:
        directory("jobs/krige/{job}"),
    log:
        "logs/krige/{job}.log",
    resources:
        mem_mb=2000,
        runtime=240,


use rule hvsr as maps with:
    input:
        survey.needs("maps"),
    output:
        directory("jobs/maps/{job}"),
    log:
        "logs/maps/{job}.log",
    resources:
        mem_mb=2000,
        runtime=60,
