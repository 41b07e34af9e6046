# A SLURM cluster whose nodes share the survey's and the results' folders:
#   microzone run survey.yaml -- --profile slurm
# Add your site's account or partition with, for example,
#   --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 50
latency-wait: 60
scheduler: greedy
drop-metadata: true
