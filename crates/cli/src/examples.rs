//! The end of each command's `--help`.

pub(super) const ALL: &str = "\
Examples:
  stuckat sim cpu.bench --random 10000 --html report.html
  stuckat atpg cpu.bench --out cpu.test
  stuckat equiv cpu.bench cpu-optimised.bench

Each command has its own --help, with more examples.";

pub const SIM: &str = "\
Examples:
  stuckat sim cpu.bench --patterns cpu.test --status faults.tsv --html report.html
  stuckat sim cpu.bench --random 10000 --init 0 --json -
  stuckat sim cpu.v --liberty cells.lib --patterns run.vcd --fail-under 95
  stuckat sim cpu.bench --patterns cpu.test --fault-model upset --sample 5000
  stuckat sim cpu.bench --patterns boot.test --patterns self.test --alarm error --alarm-within 10
  stuckat sim cpu.bench --patterns cpu.test --config campaign.toml

Exit status: 0 done, 1 a wrong expected response or too low a coverage, 2 bad input.";

pub(super) const EXPLAIN: &str = "\
Examples:
  stuckat explain cpu.bench --patterns cpu.test --fault G5/1 --vcd both.vcd
  stuckat explain cpu.bench --random 1000 --config campaign.toml --fault r3@120 --json -";

pub(super) const RANK: &str = "\
Examples:
  stuckat sim cpu.bench --patterns boot.test --status boot.tsv
  stuckat sim cpu.bench --patterns self.test --status self.tsv
  stuckat rank boot.tsv self.tsv --json ranking.json";

pub const ATPG: &str = "\
Examples:
  stuckat atpg cpu.bench --out cpu.test --seconds 120 --html report.html
  stuckat atpg cpu.bench --out more.test --patterns reset.test --hold reset=0 --init 0

Exit status: 0 done, 1 too low a coverage, 2 bad input.";

pub(super) const EQUIV: &str = "\
Examples:
  stuckat equiv cpu.bench cpu-optimised.bench --out difference.test
  stuckat equiv old.bench new.bench --init any --method anneal --seconds 2

Exit status: 0 equivalent, 1 different, 3 undecided, 2 bad input.";

pub(super) const INIT_SEQUENCE: &str = "\
Examples:
  stuckat init-sequence cpu.bench --out reset.test
  stuckat atpg cpu.bench --patterns reset.test --out cpu.test";

pub(super) const DIAGNOSE: &str = "\
Examples:
  stuckat diagnose --dictionary cpu.dict --responses chip7.test
  stuckat diagnose cpu.bench --init 0 --responses chip7.test --ranking suspects.tsv

With a circuit, the test is that of the responses file unless --patterns or --random gives it.";

pub(super) const MERGE: &str = "\
Examples:
  stuckat sim cpu.bench --patterns cpu.test --shard 1/2 --status part-1.tsv
  stuckat sim cpu.bench --patterns cpu.test --shard 2/2 --status part-2.tsv
  stuckat merge part-*.tsv --status faults.tsv --fail-under 95";

pub(super) const GENERATE: &str = "\
Examples:
  stuckat generate --gates 100000 --out large.bench
  stuckat generate --gates 50 --seed 7 --out -";

pub(super) const INFO: &str = "\
Examples:
  stuckat info cpu.bench
  stuckat info chip.v --liberty cells.lib --top core";

pub(super) const COMPLETIONS: &str = "\
Examples:
  stuckat completions bash > ~/.local/share/bash-completion/completions/stuckat
  stuckat completions zsh > ~/.zfunc/_stuckat
  stuckat completions fish > ~/.config/fish/completions/stuckat.fish";

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use crate::CommandLine;

    #[test]
    fn every_command_has_examples_that_parse() {
        let top = CommandLine::command();
        for command in top.get_subcommands().chain([&top]) {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            let examples: Vec<&str> = help.lines().filter(|line| line.starts_with("  stuckat ")).collect();
            assert!(examples.iter().any(|line| line.contains(command.get_name())), "{}", command.get_name());
            for example in examples {
                let words = example.split_whitespace().take_while(|&word| word != ">");
                top.clone().try_get_matches_from(words).unwrap_or_else(|error| panic!("{example}: {error}"));
            }
        }
    }
}
