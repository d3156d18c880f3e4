//! Tests of `stuckat-mpi` under Open MPI's mpirun.

mod atpg;
mod launch;
mod sim;
