//! The verdict, for people and as JSON.

use std::time::Duration;

use clap::ValueEnum;
use serde_json::{Value, json};
use stuckat_equiv::{Difference, Outcome, Pair, Verdict};
use stuckat_formats::Printable;
use stuckat_report::{JSON_FORMAT, Thousands};

use super::{EquivArgs, InitArg, MethodArg};

pub(super) struct Report<'a> {
    pub(super) args: &'a EquivArgs,
    pub(super) pair: &'a Pair<'a>,
    pub(super) outcome: &'a Outcome,
    pub(super) threads: usize,
    pub(super) time: Duration,
}

fn name_of(value: &impl ValueEnum) -> Option<String> {
    value.to_possible_value().map(|value| value.get_name().to_owned())
}

/// The differing output's name in each circuit, and its last value there.
fn sides<'a>(pair: &Pair<'a>, difference: &Difference) -> [(&'a str, String); 2] {
    [0, 1].map(|side| {
        let value = difference.responses[side].get(difference.tests[side].len() - 1, difference.output);
        (pair.circuits()[side].net_name(pair.outputs()[difference.output][side]), value.to_string())
    })
}

/// One line that names the output and the vector.
pub(super) fn describe(args: &EquivArgs, pair: &Pair<'_>, difference: &Difference) -> String {
    let ([(name, first), (partner, second)], [a, b]) =
        (sides(pair, difference), args.paths().map(|path| path.display()));
    let partner = if partner == name { "and".to_owned() } else { format!("and `{partner}` is") };
    let vector = difference.tests[0].len();
    Printable(&format!("at vector {vector}, output `{name}` is {first} in {a} {partner} {second} in {b}")).to_string()
}

impl Report<'_> {
    pub(super) fn json(&self) -> Value {
        let Self { args, outcome, .. } = self;
        let mut json = json!({
            "format": JSON_FORMAT,
            "verdict": self.verdict(),
            "method": name_of(&args.method),
            "decided_by": outcome.decided_by,
            "inner_difference": outcome.inner_difference,
            "init": args.init.as_ref().map_or(Some("declared".to_owned()), name_of),
            "candidates": outcome.candidates,
            "seed": args.budget.seed,
            "threads": self.threads,
            "seconds": self.time.as_secs_f64(),
        });
        match &outcome.verdict {
            Verdict::Equivalent => {}
            Verdict::Different(difference) => {
                json["output"] = sides(self.pair, difference)[0].0.into();
                json["vector"] = difference.tests[0].len().into();
            }
            Verdict::Undecided => {
                json["bound"] = outcome.bound.into();
                json["depends_on_undriven"] = outcome.depends_on_undriven.into();
            }
        }
        json
    }

    fn verdict(&self) -> &'static str {
        match self.outcome.verdict {
            Verdict::Equivalent => "equivalent",
            Verdict::Different(_) => "different",
            Verdict::Undecided => "undecided",
        }
    }

    fn start(&self) -> String {
        match self.args.init {
            None => "declared values, else 0".to_owned(),
            Some(InitArg::Zero) => "every flip-flop at 0".to_owned(),
            Some(InitArg::One) => "every flip-flop at 1".to_owned(),
            Some(InitArg::Any) => {
                let shared = self.pair.shared_flip_flops().len();
                let others = self.pair.circuits().map(|circuit| circuit.flip_flops().len() - shared).iter().sum();
                let [shared, others] = [shared, others].map(Thousands);
                format!(
                    "any state of the flip-flops with a namesake ({shared}); the others ({others}) as declared, else 0"
                )
            }
        }
    }

    fn doubt(&self) -> String {
        let Outcome { bound, candidates, depends_on_undriven, inner_difference, .. } = *self.outcome;
        if depends_on_undriven {
            "an output depends on an undriven net, and none was found to be 0 against 1".to_owned()
        } else if matches!(self.args.method, MethodArg::Anneal | MethodArg::Random) {
            let seen = if inner_difference { "only inner nets differed" } else { "nothing differed" };
            format!("{seen} in {} candidates, which proves nothing", Thousands(candidates as usize))
        } else {
            format!("time ran out, with no difference within a bound of {} vectors", Thousands(bound))
        }
    }

    pub(super) fn text(&self) -> String {
        let finding = match &self.outcome.verdict {
            Verdict::Equivalent => "no input sequence makes an output differ".to_owned(),
            Verdict::Different(difference) => describe(self.args, self.pair, difference),
            Verdict::Undecided => self.doubt(),
        };
        let engine = self.outcome.decided_by.map_or_else(String::new, |engine| format!("by     {engine}\n"));
        let (verdict, start, seconds) = (self.verdict(), self.start(), self.time.as_secs_f64());
        format!("{verdict}: {finding}\nstart  {start}\n{engine}time   {seconds:.2} s\n")
    }
}
