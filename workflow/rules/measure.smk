# From recordings to picks and profiles.


# Every other stage takes its command and environment from this rule.
rule hvsr:
    input:
        survey.needs("hvsr"),
    output:
        directory("jobs/hvsr/{job}"),
    log:
        "logs/hvsr/{job}.log",
    conda:
        survey.environment
    resources:
        mem_mb=1500,
        runtime=120,
    params:
        stage=survey.stage,
    shell:
        "{params.stage:q} {output:q} > {log:q} 2>&1"


use rule hvsr as array with:
    input:
        survey.needs("array"),
    output:
        directory("jobs/array/{job}"),
    log:
        "logs/array/{job}.log",
    resources:
        mem_mb=2000,
        runtime=120,
