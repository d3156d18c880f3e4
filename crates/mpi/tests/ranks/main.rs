//! Tests of `stuckat-mpi` under Open MPI's mpirun.
//!
//! Each rank is started through `sh`.
#![cfg(unix)]

mod alone;
mod atpg;
mod frozen;
mod launch;
mod netlists;
mod sim;
