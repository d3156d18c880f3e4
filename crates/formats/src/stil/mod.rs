//! STIL (IEEE 1450), as ATPG tools write it. The definitions are held, and the patterns are played as they are read.

mod arguments;
mod attributes;
mod bursts;
mod cycles;
mod data;
mod lexer;
mod player;
mod ports;
mod program;
mod row;
mod scanner;
mod signals;
mod statements;
mod time;
mod timing;
mod write;

use hashbrown::HashSet;
use stuckat_netlist::Circuit;

use self::bursts::Bursts;
use self::lexer::{Lexer, Word};
use self::player::Player;
use self::program::Routines;
use self::signals::Signals;
use self::statements::Parser;
use self::time::Variables;
use self::timing::Tables;
pub use self::write::{StilSignals, StilWriter};
use crate::{Input, PatternFile, ReadError};

type Result<T> = std::result::Result<T, ReadError>;

/// The blocks that say nothing about logic values or their order.
const IGNORED_BLOCKS: [&str; 8] =
    ["Header", "UserFunctions", "Selector", "Environment", "Variables", "DCLevels", "DCSets", "Pragma"];

/// What the file has defined so far. Named blocks share one set of names with the unnamed ones.
#[derive(Default)]
struct Definitions {
    signals: Signals,
    variables: Variables,
    tables: Tables,
    procedures: Routines,
    macros: Routines,
    user_keywords: HashSet<String>,
}

/// Whether a file begins with `STIL` and a version. Its name counts if its `head` is all comments, or has a block.
pub(crate) fn is_stil(name: &str, head: &[u8]) -> bool {
    let lexer = || Lexer::new(String::new(), head);
    let has_extension = name.trim_end_matches(".gz").ends_with(".stil");
    let may_be_stil = || head.contains(&b'{') || !matches!(lexer().peek(), Ok(Some(_)));
    read_version(&mut lexer()).is_ok() || (has_extension && may_be_stil())
}

/// Reads the cycles of a STIL file, with the values that it compares as the expected responses.
pub(crate) fn read_stil(input: Input, circuit: &Circuit) -> Result<PatternFile> {
    let lexer = &mut Lexer::new(input.name().to_owned(), input.into_stream());
    read_version(lexer)?;
    if !lexer.eat(b';')? {
        lexer.skip_statement()?;
    }
    let (mut definitions, mut bursts, mut player) = (Definitions::default(), Bursts::default(), None);
    while let Some(word) = lexer.next_in_file()? {
        match word.keyword() {
            "PatternBurst" => bursts.read_burst(lexer)?,
            "PatternExec" => bursts.read_exec(lexer)?,
            "Pattern" if bursts.is_played(&lexer.word()?, lexer)? => {
                let player = match &mut player {
                    Some(player) => player,
                    none => none.insert(Player::new(&definitions.signals, circuit, lexer)?),
                };
                play_pattern(lexer, &definitions, player)?;
            }
            "Pattern" => lexer.skip_statement()?,
            "Signals" if player.is_some() || !definitions.signals.list.is_empty() => {
                return Err(lexer.error("a file has one Signals block, before its patterns"));
            }
            _ => definitions.read(&word, lexer)?,
        }
    }
    bursts.check_all_played(lexer)?;
    player.ok_or_else(|| lexer.file_error("the file holds no vectors: it has no Pattern block"))?.finish(lexer)
}

fn read_version(lexer: &mut Lexer) -> Result<()> {
    let is_stil = lexer.next_in_file().is_ok_and(|word| word.is_some_and(|word| word.keyword() == "STIL"));
    if !is_stil || !lexer.peek()?.is_some_and(|byte| byte.is_ascii_digit()) {
        return Err(lexer.error("a STIL file begins with `STIL 1.0;`"));
    }
    lexer.word().map(drop)
}

fn play_pattern(lexer: &mut Lexer, definitions: &Definitions, player: &mut Player) -> Result<()> {
    lexer.expect(b'{')?;
    player.begin_pattern();
    let held = lexer.held;
    while let Some(word) = lexer.next_in_block()? {
        if let Some(statement) = Parser::new(lexer, definitions).statement(&word)? {
            player.play(&statement, definitions).map_err(|cause| lexer.error_at(word.line, cause))?;
        }
        lexer.held = held;
    }
    Ok(())
}

impl Definitions {
    /// Reads the rest of the block that begins with `word`.
    fn read(&mut self, word: &Word, lexer: &mut Lexer) -> Result<()> {
        match word.keyword() {
            "Signals" => self.signals.read_signals(lexer),
            "SignalGroups" => self.signals.read_groups(lexer),
            "ScanStructures" => self.signals.read_scan_structures(lexer),
            "Spec" => self.variables.read_spec(lexer),
            "Timing" => self.tables.read_timing(lexer, &self.signals, &self.variables),
            "Procedures" => self.read_routines(lexer, true),
            "MacroDefs" => self.read_routines(lexer, false),
            "UserKeywords" => {
                while !lexer.eat(b';')? {
                    self.user_keywords.insert(lexer.word()?.text);
                }
                Ok(())
            }
            other if IGNORED_BLOCKS.contains(&other) || self.user_keywords.contains(other) => lexer.skip_statement(),
            _ => Err(lexer.unread(word, "at the top of a STIL file")),
        }
    }

    fn read_routines(&mut self, lexer: &mut Lexer, are_procedures: bool) -> Result<()> {
        lexer.open_named_block()?;
        while let Some(name) = lexer.next_in_block()? {
            let routine = Parser::new(lexer, self).routine(&name.text, are_procedures)?;
            let routines = if are_procedures { &mut self.procedures } else { &mut self.macros };
            lexer.define(routines, name, routine.into())?;
        }
        Ok(())
    }
}
