# shellcheck shell=bash
# ==== YOUR SITE: this is the only file to edit ====================================================
# Source it before sbatch, which reads the SBATCH_ variables. Every job sources it again.
# To keep your settings elsewhere, copy this file and export UCMF_SITE=/path/to/the/copy.

# module load gcc openmpi hdf5 metis boost
# export SBATCH_ACCOUNT=my-project
# export SBATCH_PARTITION=compute

# How srun starts ranks: pmix for OpenMPI, pmi2 for an MPICH built for SLURM, cray_shasta for
# Cray MPICH. See `srun --mpi=list`.
export SLURM_MPI_TYPE=${SLURM_MPI_TYPE:-pmix}

# A job that has been requeued this many times stops at its checkpoint instead.
export UCMF_MAX_REQUEUES=${UCMF_MAX_REQUEUES:-100}
