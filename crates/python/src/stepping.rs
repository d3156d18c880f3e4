//! A run that goes step by step. It borrows its campaign, so it lives on a thread that takes requests.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Sender, channel};

use pyo3::prelude::*;
use stuckat_library::Counts;
use stuckat_library::sim::Campaign;

use crate::failure::{Failure, Fallible};
use crate::graded::Graded;
use crate::question::Question;
use crate::test::code_of;
use crate::waiting::{Callback, Watch, receive, spawn};

type LibraryRun<'a> = stuckat_library::Run<'a>;
type Request = Box<dyn for<'a> FnOnce(&'a Campaign<'a>, &mut LibraryRun<'a>) + Send>;

#[pyclass(frozen, module = "stuckat._native")]
pub struct Run {
    question: Question,
    watch: Arc<Watch>,
    /// The thread ends when this is dropped.
    requests: Sender<Request>,
    /// Stops the present step alone. A cancelled [`Watch`] would stop every later one too.
    is_stopped: Arc<AtomicBool>,
}

impl Run {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        progress: Callback<'_>,
        request: impl for<'a> FnOnce(&'a Campaign<'a>, &mut LibraryRun<'a>) -> Fallible<T> + Send + 'static,
    ) -> PyResult<T> {
        let ((sender, reply), is_stopped) = (channel(), Arc::clone(&self.is_stopped));
        // If the thread has gone, the reply's sender goes with the request, and the wait says so.
        _ = self.requests.send(Box::new(move |campaign, run| {
            is_stopped.store(false, Relaxed);
            _ = sender.send(request(campaign, run));
        }));
        let report =
            || progress.iter().try_for_each(|callback| callback.call1((self.watch.progress.fraction(),)).map(drop));
        receive(py, reply, report, || self.is_stopped.store(true, Relaxed))
    }
}

#[pymethods]
impl Run {
    #[new]
    fn begin(py: Python<'_>, question: &Question) -> PyResult<Self> {
        let ((requests, inbox), (sender, began)) = (channel::<Request>(), channel());
        let run = Self { question: question.clone(), watch: Arc::default(), requests, is_stopped: Arc::default() };
        let (question, watch, is_stopped) = (question.clone(), Arc::clone(&run.watch), Arc::clone(&run.is_stopped));
        spawn(move || {
            let served = question.with_campaign(&watch, |campaign| {
                let mut run = campaign.begin()?;
                run.stop_when(move || is_stopped.load(Relaxed));
                _ = sender.send(Ok(()));
                inbox.into_iter().for_each(|request| request(campaign, &mut run));
                Ok(())
            });
            _ = sender.send(served);
        })?;
        receive(py, began, || Ok(()), || run.watch.progress.cancel())?;
        Ok(run)
    }

    fn position(&self, py: Python<'_>) -> PyResult<usize> {
        self.ask(py, None, |_, run| Ok(run.position()))
    }

    fn advance(&self, py: Python<'_>, vectors: usize, progress: Callback<'_>) -> PyResult<()> {
        self.ask(py, progress, move |_, run| Ok(run.advance(vectors)?))
    }

    fn detected(&self, py: Python<'_>) -> PyResult<usize> {
        self.ask(py, None, |_, run| Ok(Counts::of(&run.statuses()).detected))
    }

    /// Each fault's name with its status so far.
    fn statuses(&self, py: Python<'_>) -> PyResult<Vec<(String, &'static str)>> {
        self.ask(py, None, |campaign, run| {
            let names = campaign.any_faults().map(|fault| campaign.dut().circuit().any_fault_name(fault).to_string());
            Ok(names.zip(run.statuses().into_iter().map(|status| status.name())).collect())
        })
    }

    /// The values of some nets of the good circuit, at a vector that is counted from 0.
    fn values(&self, py: Python<'_>, names: Vec<String>, vector: usize) -> PyResult<Vec<u8>> {
        let length = self.question.test.patterns.test.len();
        self.ask(py, None, move |campaign, run| {
            if vector >= length {
                return Err(Failure::usage(format!("the test has no vector {}", vector + 1)));
            }
            let circuit = campaign.dut().tested_circuit();
            let value = |name: &String| {
                let net = circuit.find_net(name).ok_or_else(|| Failure::usage(format!("there is no net `{name}`")))?;
                Ok(code_of(run.good_value(net, vector)))
            };
            names.iter().map(value).collect()
        })
    }

    fn finish(&self, py: Python<'_>, progress: Callback<'_>) -> PyResult<Graded> {
        let question = self.question.clone();
        self.ask(py, progress, move |campaign, run| {
            let grade = campaign.grade(run.outcome()?)?;
            Ok(Graded::new(&question, campaign, grade, Vec::new()))
        })
    }
}
