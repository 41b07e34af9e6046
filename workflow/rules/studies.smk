# Optional studies of the surfaces.


use rule hvsr as scenario with:
    input:
        survey.needs("scenario"),
    output:
        directory("jobs/scenario/{job}"),
    log:
        "logs/scenario/{job}.log",
    resources:
        mem_mb=2000,
        runtime=60,


use rule hvsr as damage with:
    input:
        survey.needs("damage"),
    output:
        directory("jobs/damage/{job}"),
    log:
        "logs/damage/{job}.log",
    resources:
        mem_mb=2000,
        runtime=120,


use rule hvsr as sections with:
    input:
        survey.needs("sections"),
    output:
        directory("jobs/sections/{job}"),
    log:
        "logs/sections/{job}.log",
    resources:
        mem_mb=1500,
        runtime=60,
