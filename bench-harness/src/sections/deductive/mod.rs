//! Sets in deductive simulation.

mod render;
mod watch;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context as _, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use stuckat::engines::{self, Deductive as Engine};
use stuckat::{Circuit, Logic, Scheme, Settings, Simulation, Status, Test, Vectors};
use stuckat_set_flp::PooledSet;

use crate::{Context, Page, Provenance, Result, Samples, Section, Workload, in_child, interleave, timed};

const CIRCUITS: [&str; 6] = ["s1423", "c7552", "s5378", "s9234", "s15850", "s38417"];
const PARALLEL: &str = "parallel engine";

/// The pool with each of its ideas turned off.
static ABLATIONS: [Engine; 3] = [
    Engine::on::<PooledSet<false, true, true>>("no reuse"),
    Engine::on::<PooledSet<true, false, true>>("no size bounds"),
    Engine::on::<PooledSet<true, true, false>>("no fusion"),
];

pub(super) struct Deductive;

/// Which faults are simulated, and for how long. That decides the sizes of the sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Setting {
    /// Every fault until it is detected, as in the paper.
    NoScreen,
    /// The faults that pass the screen, until they are detected.
    Default,
    /// The faults that pass the screen, to the end of the test, as for a dictionary.
    NoDrop,
}

impl Setting {
    const ALL: [Self; 3] = [Self::NoScreen, Self::Default, Self::NoDrop];

    fn simulate(self, circuit: &Circuit, test: &Test, scheme: &dyn Scheme) -> Result<Vec<Status>> {
        let mut settings = Settings::default();
        (settings.screen, settings.drop_detected) = (self != Self::NoScreen, self != Self::NoDrop);
        let simulation = Simulation::new(circuit, test).init(Logic::Zero).settings(settings).threads(1);
        Ok(simulation.scheme(scheme).run()?.statuses().to_vec())
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Data {
    vectors: usize,
    /// The names of the structures, with the pool first.
    structures: Vec<String>,
    circuits: Vec<Measured>,
}

#[derive(Serialize, Deserialize)]
struct Measured {
    name: String,
    gates: usize,
    faults: usize,
    times: Vec<(Setting, String, Samples)>,
    /// Without the screen, like the next.
    peak_bytes: Vec<(String, Option<u64>)>,
    /// How often a structure was found inside a set operation, and how often it was looked at.
    looks: Vec<(String, [u64; 2])>,
}

/// One run in a process of its own.
#[derive(Serialize, Deserialize)]
struct Request {
    circuit: PathBuf,
    vectors: usize,
    contender: String,
}

/// The structures, then the parallel engine.
fn contenders() -> impl Iterator<Item = (&'static str, &'static dyn Scheme)> {
    engines::deductive().iter().map(named).chain([(PARALLEL, stuckat::schemes()[0])])
}

fn named(engine: &Engine) -> (&'static str, &dyn Scheme) {
    (engine.sets(), engine)
}

impl Section for Deductive {
    const NAME: &'static str = "deductive";
    const TITLE: &'static str = "Sets in deductive simulation";
    type Data = Data;

    fn measure(&self, context: &Context) -> Result<Data> {
        let vectors = context.quick_or(64, 1000);
        let workloads = context.workloads(context.quick_or(&CIRCUITS[..3], &CIRCUITS[..]))?;
        let circuits = workloads.iter().map(|workload| measure(context, workload, vectors)).collect::<Result<_>>()?;
        let structures = engines::deductive().iter().map(|engine| engine.sets().to_owned()).collect();
        Ok(Data { vectors, structures, circuits })
    }

    fn render(&self, data: &Data, _: &Provenance, page: &mut Page) -> Result<()> {
        render::page(data, page)
    }

    fn timings(&self, data: &Data) -> Vec<(String, Samples)> {
        let times = data.circuits.iter().flat_map(|circuit| circuit.times.iter().map(move |time| (circuit, time)));
        let label = |circuit: &Measured, setting: &Setting, contender| {
            format!("{}, {} vectors, {}, {contender}", circuit.name, data.vectors, setting.title())
        };
        times
            .map(|(circuit, (setting, contender, samples))| (label(circuit, setting, contender), samples.clone()))
            .collect()
    }

    fn child(&self, request: Value) -> Result<Value> {
        let Request { circuit, vectors, contender } = serde_json::from_value(request)?;
        let circuit = stuckat::read_circuit(circuit)?;
        let test = Vectors::random(circuit.inputs().len(), vectors, 1).into();
        let (_, scheme) = contenders().find(|(name, _)| *name == contender).context("no such contender")?;
        Ok(detected(&Setting::NoScreen.simulate(&circuit, &test, scheme)?).into())
    }
}

fn detected(statuses: &[Status]) -> usize {
    stuckat::Counts::of(statuses).detected
}

fn measure(context: &Context, workload: &Workload, vectors: usize) -> Result<Measured> {
    context.say(format_args!("sets on {}", workload.name));
    let (circuit, test) = (&workload.circuit, workload.random_test(vectors));
    let right = Setting::Default.simulate(circuit, &test, stuckat::schemes()[0])?;
    let check = |name: &str, statuses: Vec<Status>| {
        ensure!(statuses == right, "{name} gives other statuses on {}", workload.name);
        Ok(())
    };

    let mut cases: Vec<_> =
        Setting::ALL.iter().flat_map(|&it| contenders().map(move |contender| (it, contender))).collect();
    cases.extend(ABLATIONS.iter().map(|engine| (Setting::NoScreen, named(engine))));
    let at_least = Duration::from_millis(context.quick_or(0, 30));
    let samples = interleave(context.samples(1, 3), &cases, |&(setting, (name, scheme))| {
        timed(at_least, || setting.simulate(circuit, &test, scheme), |statuses| check(name, statuses))
    })?;
    let times = cases.iter().zip(samples).map(|(&(setting, (name, _)), samples)| (setting, name.to_owned(), samples));

    let peak_bytes = contenders().map(|(name, _)| {
        let request = Request { circuit: workload.path.clone(), vectors, contender: name.to_owned() };
        let run = in_child::<_, usize>(&Deductive, &request)?;
        ensure!(run.reply == detected(&right), "{name} detects other faults on {}", workload.name);
        Ok((request.contender, run.peak_bytes))
    });
    let looks = watch::ENGINES.iter().map(|engine| {
        let run = || Setting::NoScreen.simulate(circuit, &test, engine);
        let (result, looks) = watch::looks_during(|| timed(4 * at_least, run, |found| check(engine.sets(), found)));
        result.map(|_| (engine.sets().to_owned(), looks))
    });
    Ok(Measured {
        name: workload.name.clone(),
        gates: circuit.gate_count(),
        faults: right.len(),
        times: times.collect(),
        peak_bytes: peak_bytes.collect::<Result<_>>()?,
        looks: looks.collect::<Result<_>>()?,
    })
}
