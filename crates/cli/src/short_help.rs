//! `-h` shows the options that most people need, and `--help` all of them.

use clap::Arg;

pub const OF_SIM: &[&str] = &[
    "patterns",
    "random",
    "init",
    "full-scan",
    "liberty",
    "fault-model",
    "status",
    "json",
    "html",
    "fail-under",
    "prove",
    "threads",
];

pub const OF_ATPG: &[&str] = &[
    "out",
    "stil",
    "status",
    "html",
    "seconds",
    "threads",
    "patterns",
    "hold",
    "init",
    "full-scan",
    "liberty",
    "fault-model",
];

pub const OF_EXPLAIN: &[&str] =
    &["fault", "vcd", "json", "config", "patterns", "random", "init", "full-scan", "liberty"];

/// Leaves every other option to `--help`.
pub fn showing(flags: &'static [&'static str]) -> impl Fn(Arg) -> Arg {
    |arg| {
        let is_shown = arg.get_long().is_none_or(|flag| flags.contains(&flag));
        arg.hide_short_help(!is_shown)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use clap::CommandFactory;

    use super::*;
    use crate::CommandLine;

    fn flags_in(help: impl ToString) -> BTreeSet<String> {
        let flag = |line: &str| Some(line.strip_prefix("      --")?.split(' ').next()?.to_owned());
        help.to_string().lines().filter_map(flag).collect()
    }

    #[test]
    fn the_short_help_has_the_chosen_options_and_the_long_help_has_all() {
        for (name, chosen) in [("sim", OF_SIM), ("atpg", OF_ATPG), ("explain", OF_EXPLAIN)] {
            let mut command = CommandLine::command().find_subcommand(name).unwrap().clone();
            let all = command.get_arguments().filter_map(Arg::get_long).map(str::to_owned).collect();
            assert_eq!(flags_in(command.render_help()), chosen.iter().map(|&flag| flag.to_owned()).collect());
            assert_eq!(flags_in(command.render_long_help()), all);
        }
    }
}
