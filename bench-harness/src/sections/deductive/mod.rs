//! Sets in deductive simulation: the comparison of paper 5.

mod measure;
mod render;
mod structure;
mod verdicts;
mod watch;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub(crate) use self::structure::Structure;
use crate::context::Context;
use crate::job::Conditions;
use crate::record::Provenance;
use crate::registry::Registry;
use crate::report::Page;
use crate::section::{Section, Timing};
use crate::statistics::{Estimate, Samples};

const PARALLEL: &str = "parallel engine";
const OUR_POOL: &str = "flp";
const PAPERS_POOL: &str = "flp-sorted";
const SMALL_SETS: &str = "small sets";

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

    fn name(self) -> &'static str {
        match self {
            Self::NoScreen => "no-screen",
            Self::Default => "default",
            Self::NoDrop => "no-drop",
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Data {
    structures: Vec<String>,
    circuits: Vec<Measured>,
    /// Jobs of more faults and fewer vectors.
    #[serde(default)]
    large: Vec<Measured>,
    /// Each structure's seconds for one operation on small sets.
    #[serde(default)]
    small_sets: Vec<(String, Samples)>,
}

#[derive(Serialize, Deserialize)]
struct Measured {
    name: String,
    /// Those of the first setting.
    conditions: Conditions,
    gates: usize,
    faults: usize,
    /// Those of one setting were sampled together.
    times: Vec<(Setting, String, Samples)>,
    /// In the first setting, like the next.
    peak_bytes: Vec<(String, Option<u64>)>,
    /// How often a structure was found inside a set operation, and how often it was looked at.
    looks: Vec<(String, [u64; 2])>,
}

impl Measured {
    fn time(&self, setting: Setting, contender: &str) -> Estimate {
        let found = self.times.iter().find(|(other, name, _)| *other == setting && name == contender);
        found.map_or(Estimate::MISSING, |(.., samples)| samples.typical(&format!("{}, {}", self.name, setting.name())))
    }

    fn peak_bytes(&self, contender: &str) -> f64 {
        let found = self.peak_bytes.iter().find(|(name, _)| name == contender);
        found.and_then(|&(_, bytes)| bytes).map_or(f64::NAN, |bytes| bytes as f64)
    }

    fn share_in_sets(&self, structure: &str) -> f64 {
        let found = self.looks.iter().find(|(name, _)| name == structure);
        found.map_or(f64::NAN, |&(_, [inside, looks])| inside as f64 / looks as f64)
    }
}

/// The geometric mean of one contender's time over another's.
fn time_ratio<'a>(jobs: impl IntoIterator<Item = &'a Measured>, setting: Setting, [one, other]: [&str; 2]) -> Estimate {
    Estimate::geometric_mean(jobs.into_iter().map(|job| &job.time(setting, one) / &job.time(setting, other)))
}

impl Data {
    fn jobs(&self) -> impl Iterator<Item = &Measured> {
        self.circuits.iter().chain(&self.large)
    }

    /// The setting that every job has.
    fn first_setting(&self) -> Setting {
        self.jobs().flat_map(|job| &job.times).next().map_or(Setting::NoScreen, |time| time.0)
    }

    fn small_set_time(&self, structure: &str) -> Estimate {
        let found = self.small_sets.iter().find(|(name, _)| name == structure);
        found.map_or(Estimate::MISSING, |(_, samples)| samples.typical(SMALL_SETS))
    }
}

impl Section for Deductive {
    const NAME: &'static str = "deductive";
    const TITLE: &'static str = "Sets in deductive simulation";
    const BUDGETS: [f64; 2] = [8.0, 200.0];
    type Data = Data;

    fn measure(&self, context: &Context) -> Result<Data> {
        measure::measure(context)
    }

    fn render(&self, data: &Data, _: &Provenance, page: &mut Page) -> Result<()> {
        verdicts::summarise(data, &mut page.summary);
        render::page(data, page)
    }

    fn timings(&self, data: &Data) -> Vec<Timing> {
        let times = data.jobs().flat_map(|job| job.times.iter().map(move |time| (job, time)));
        let timing = |(job, &(setting, ref contender, _)): (&Measured, &(Setting, String, Samples))| {
            let conditions = Conditions { screen: setting != Setting::NoScreen, ..job.conditions.clone() };
            Timing {
                job: format!("{}, {conditions}{}", job.name, if setting == Setting::NoDrop { ", no drop" } else { "" }),
                method: contender.clone(),
                workers: 1,
                seconds: job.time(setting, contender),
                speed_up: Estimate::MISSING,
            }
        };
        times.map(timing).collect()
    }

    /// Format 1 gives one number of random vectors for all circuits, which start from 0.
    fn upgrade(&self, format_1: &Value) -> serde_json::Result<Data> {
        let conditions = Conditions::random(usize::deserialize(&format_1["vectors"])?, Some('0'), false);
        let mut data = format_1.clone();
        for circuit in data["circuits"].as_array_mut().into_iter().flatten().filter_map(Value::as_object_mut) {
            circuit.insert("conditions".to_owned(), serde_json::to_value(&conditions)?);
        }
        Data::deserialize(data)
    }

    fn child(&self, request: Value, registry: &Registry) -> Result<Value> {
        measure::answer(serde_json::from_value(request)?, registry).map(Value::from)
    }
}
