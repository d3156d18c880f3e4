//! Tests of `stuckat-mpi` under Open MPI's mpirun.

mod alone;
mod atpg;
mod launch;
mod netlists;
mod sim;
