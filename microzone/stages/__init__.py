"""One module a stage of the DAG, each with `run(job)`."""
