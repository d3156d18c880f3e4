use crate::Simd;

/// Why a job gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// The parts of a job do not fit each other.
    #[error("{0}")]
    InvalidJob(String),
    /// The SIMD path that was asked for cannot run here.
    #[error("this processor lacks {0}; the widest path that it has is {widest}", widest = Simd::widest())]
    SimdUnavailable(Simd),
    /// The system refused a thread.
    #[error("cannot start a thread: {0}")]
    Spawn(String),
    /// A worker panicked, which is a bug in the scheme.
    #[error("a worker panicked: {0}")]
    WorkerPanicked(String),
    /// The job was cancelled before its end.
    #[error("the run was cancelled")]
    Cancelled,
}
