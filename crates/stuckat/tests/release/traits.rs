//! The traits that each released type has. The compiler does the checking.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use stuckat::engines::{Deductive, Neighbours, Operation};
use stuckat::{
    BuildError, Circuit, CircuitBuilder, Counts, Driver, Executor, Explanation, Fault, FaultList, FaultName,
    FaultNameError, FullScan, GoodValues, Grade, Job, Line, Logic, Member, NetId, Outcome, PatternFile, Progress,
    ReadError, ReadOptions, Reader, Reason, RunError, Scheme, Settings, Simd, Simulation, Status, Team, Test, Vectors,
};

macro_rules! have {
    ([$($bounds:tt)+]: $($type:ty),+) => {
        const _: () = {
            const fn has<T: ?Sized + $($bounds)+>() {}
            $(has::<$type>();)+
        };
    };
}

have!([Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe]:
    BuildError, Circuit, CircuitBuilder, Counts, Deductive, Driver, Explanation, Fault, FaultList, FaultName<'_>,
    FaultNameError, FullScan, GoodValues, Grade, Job<'_>, Line, Logic, Neighbours, NetId, Operation, Outcome,
    PatternFile, ReadError, ReadOptions, Reader, Reason, RunError, Settings, Simd, Status, Test, Vectors);
have!([Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe]: Progress);
have!([Debug + Send + Sync + Unpin]: Team, Member<'_>);
have!([Clone + Send + Sync + Unpin]: Simulation<'_>);

have!([Copy + Hash + Ord]: Driver, Fault, Line, Logic, NetId, Reader);
have!([Copy + Hash + Eq]: Reason, Simd, Status);
have!([Copy + Eq]: Counts, Neighbours, Operation, Settings);
have!([Copy]: Deductive, FaultName<'_>, Job<'_>);
have!([Eq]: FaultList, GoodValues, PatternFile, Test, Vectors);
have!([Error + Eq + 'static]: BuildError, FaultNameError, ReadError, RunError);
have!([Display]: FaultName<'_>, Logic, Simd);
have!([Default]:
    Counts, FaultList, Neighbours, Outcome, PatternFile, Progress, ReadOptions, Settings, Status, Test, Vectors);

have!([Send + Sync]: dyn Scheme);
have!([Sync]: dyn Executor);
have!([Scheme]: Deductive);

/// What borrows for long can stand where a shorter borrow is wanted.
const _: for<'a> fn(Job<'static>, &'a ()) -> Job<'a> = |job, _| job;
const _: for<'a> fn(Simulation<'static>, &'a ()) -> Simulation<'a> = |simulation, _| simulation;
const _: for<'a> fn(FaultName<'static>, &'a ()) -> FaultName<'a> = |name, _| name;
