//! Runs `stuckat equiv` or ABC on a pair of circuits, as a user would: one process, from the files to the verdict.

use std::path::PathBuf;
use std::process::{Command, Output};
use std::time::Instant;

use anyhow::{Context as _, Result};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::context::Context;

/// The pair always has these names, so that none of a user's text becomes part of an ABC script.
const FILES: [&str; 2] = ["a.bench", "b.bench"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Checker {
    Auto,
    Abc,
    Anneal,
    Random,
}

impl Checker {
    /// Those that can prove come first.
    pub(super) const ALL: [Self; 4] = [Self::Auto, Self::Abc, Self::Anneal, Self::Random];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Verdict {
    Equivalent,
    Different,
    #[serde(alias = "unknown")]
    Undecided,
}

impl Verdict {
    pub(super) fn contradicts(self, other: Self) -> bool {
        self != other && self != Self::Undecided && other != Self::Undecided
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Run {
    pub(super) checker: Checker,
    pub(super) verdict: Verdict,
    pub(super) inner_difference: bool,
    pub(super) seconds: f64,
}

#[derive(Deserialize)]
struct Answer {
    verdict: Verdict,
    inner_difference: bool,
}

pub(super) struct Checkers {
    stuckat: PathBuf,
    abc: Option<&'static str>,
    seed: u64,
    folder: TempDir,
}

fn abc_verdict(text: &str) -> Verdict {
    let text = text.to_lowercase();
    if text.contains("networks are not equivalent") || text.contains("was asserted in frame") {
        Verdict::Different
    } else if text.contains("networks are equivalent") {
        Verdict::Equivalent
    } else {
        Verdict::Undecided
    }
}

impl Checkers {
    /// `None` if `stuckat` has not been built.
    pub(super) fn find(context: &Context) -> Result<Option<Self>> {
        let Some(stuckat) = context.binary("stuckat") else {
            context.say("equiv: the `stuckat` binary is not built, so no mutants are run");
            return Ok(None);
        };
        let folder = tempfile::tempdir()?;
        let runs = |name: &&str| Command::new(name).args(["-q", "version"]).current_dir(&folder).output().is_ok();
        let abc = ["berkeley-abc", "yosys-abc"].into_iter().find(runs);
        Ok(Some(Self { stuckat, abc, seed: context.options.seed(), folder }))
    }

    pub(super) fn has(&self, checker: Checker) -> bool {
        checker != Checker::Abc || self.abc.is_some()
    }

    pub(super) fn set_pair(&self, first: &str, second: &str) -> Result<()> {
        let write = |(name, text)| std::fs::write(self.folder.path().join(name), text);
        Ok(FILES.into_iter().zip([first, second]).try_for_each(write)?)
    }

    /// Sets a circuit beside what ABC makes of it, and says whether ABC was there and could read it.
    pub(super) fn set_optimised_pair(&self, text: &str) -> Result<bool> {
        self.set_pair(text, "")?;
        if self.abc.is_some() {
            self.abc(&format!("read_bench {}; init -z; strash; dc2; write_bench -l {}", FILES[0], FILES[1]))?;
        }
        Ok(self.folder.path().join(FILES[1]).metadata()?.len() > 0)
    }

    fn abc(&self, script: &str) -> Result<Output> {
        let abc = self.abc.context("ABC is not installed")?;
        Ok(Command::new(abc).args(["-q", script]).current_dir(&self.folder).output()?)
    }

    /// Simulation first, since `dprove` alone is slow to find a deep difference.
    fn abc_check(&self, seconds: f64) -> Result<Verdict> {
        for engine in ["sim3 -R 200".to_owned(), format!("dprove -T {}", seconds.ceil())] {
            let output = self.abc(&format!("miter {}; init -z; strash; {engine}", FILES.join(" ")))?;
            match abc_verdict(&String::from_utf8_lossy(&output.stdout)) {
                Verdict::Undecided => {}
                verdict => return Ok(verdict),
            }
        }
        Ok(Verdict::Undecided)
    }

    fn stuckat(&self, method: &str, seconds: f64) -> Result<Answer> {
        let mut command = Command::new(&self.stuckat);
        command.arg("equiv").args(FILES).args(["--init", "0", "--method", method, "--json", "-"]);
        command.args([format!("--seconds={seconds}"), format!("--seed={}", self.seed)]);
        let output = command.current_dir(&self.folder).output()?;
        serde_json::from_slice(&output.stdout).with_context(|| String::from_utf8_lossy(&output.stderr).into_owned())
    }

    /// Checks the pair, from the all-zero state.
    pub(super) fn run(&self, checker: Checker, seconds: f64) -> Result<Run> {
        let began = Instant::now();
        let Answer { verdict, inner_difference } = match checker {
            Checker::Auto => self.stuckat("auto", seconds)?,
            Checker::Anneal => self.stuckat("anneal", seconds)?,
            Checker::Random => self.stuckat("random", seconds)?,
            Checker::Abc => Answer { verdict: self.abc_check(seconds)?, inner_difference: false },
        };
        Ok(Run { checker, verdict, inner_difference, seconds: began.elapsed().as_secs_f64() })
    }
}
