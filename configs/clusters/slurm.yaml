# For `aspmapf bench CONFIG --cluster configs/clusters/slurm.yaml`. Edit a copy for your site.
kind: slurm
jobs: 10  # at most so many in the queue at a time

# The rest goes to dask-jobqueue's SLURMCluster.
cores: 8  # of each job
memory: 40GB  # of each job: its cores times the config's memory_limit, and some to spare
walltime: "04:00:00"
