//! `--fail-under`, in whole numbers so that a coverage at the limit passes and none below it does.

use std::str::FromStr;

use clap::Args;
use stuckat_library::text::{Thousands, percent};

use super::error::tell;

const DECIMALS: usize = 20;
const ALL: u128 = 100 * 10u128.pow(DECIMALS as u32);

#[derive(Args, Clone, Debug)]
pub(super) struct FailUnder {
    /// Exit with 1, after writing the files, if the fault coverage is below this
    #[arg(long, value_name = "PERCENT", allow_negative_numbers = true, help_heading = "Check")]
    fail_under: Option<Percentage>,
}

#[derive(Clone, Debug)]
struct Percentage {
    text: String,
    /// As a part of [`ALL`].
    scaled: u128,
}

impl FromStr for Percentage {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.strip_suffix('%').unwrap_or(text);
        let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
        let digits = [whole, decimals].concat();
        let is_number =
            !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) && decimals.len() <= DECIMALS;
        let scaled = format!("{whole}{decimals:0<DECIMALS$}").parse().ok().filter(|&scaled| is_number && scaled <= ALL);
        Ok(Self { text: text.to_owned(), scaled: scaled.ok_or("expected a percentage from 0 to 100, such as 97.5")? })
    }
}

impl FailUnder {
    /// Whether enough faults are detected. If not, tells the user.
    pub(super) fn passes(&self, detected: usize, faults: usize) -> bool {
        let Some(Percentage { text, scaled }) = &self.fail_under else { return true };
        let needed = (scaled * faults.max(1) as u128).div_ceil(ALL) as usize;
        if (1..ALL / 100).contains(scaled) {
            tell("warning", format!("--fail-under takes a percentage, so {text} is less than 1%"));
        }
        if detected < needed {
            let coverage = percent(detected, faults);
            let [detected, faults, needed] = [detected, faults, needed].map(Thousands);
            let counts = format!("{detected} of {faults} faults are detected ({coverage})");
            tell("error", format!("the coverage is too low: {counts}, and --fail-under {text} needs {needed}"));
        }
        detected >= needed
    }
}
