//! Tests of `stuckat-mpi` under Open MPI's mpirun.

mod alone;
mod atpg;
mod frozen;
mod launch;
mod netlists;
mod sim;
