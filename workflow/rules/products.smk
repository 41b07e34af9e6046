# What is handed over.


use rule hvsr as layers with:
    input:
        survey.needs("layers"),
    output:
        directory("jobs/layers/{job}"),
    log:
        "logs/layers/{job}.log",
    resources:
        mem_mb=2000,
        runtime=120,


use rule hvsr as webmap with:
    input:
        survey.needs("webmap"),
    output:
        directory("jobs/webmap/{job}"),
    log:
        "logs/webmap/{job}.log",
    resources:
        mem_mb=2000,
        runtime=60,


use rule hvsr as sheets with:
    input:
        survey.needs("sheets"),
    output:
        directory("jobs/sheets/{job}"),
    log:
        "logs/sheets/{job}.log",
    resources:
        mem_mb=2000,
        runtime=120,


use rule hvsr as report with:
    input:
        survey.needs("report"),
    output:
        directory("jobs/report/{job}"),
    log:
        "logs/report/{job}.log",
    resources:
        mem_mb=2000,
        runtime=60,


use rule hvsr as record with:
    input:
        survey.needs("record"),
    output:
        directory("jobs/record/{job}"),
    log:
        "logs/record/{job}.log",
    resources:
        mem_mb=1000,
        runtime=120,
