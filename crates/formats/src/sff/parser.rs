//! The blocks of a file, and the entries of those that name faults.

use super::locations::Kind;
use super::tokens::{Token, Tokens};
use crate::{ReadError, Source};

const WITH_FAULTS: [&str; 2] = ["FaultList", "FaultGenerate"];
/// These say how another tool is to report, and so change no answer here.
const ABOUT_REPORTS: [&str; 3] = ["StatusDefinitions", "StatusGroups", "Coverage"];
const ABOUT_THE_FILE: [&str; 6] = ["Date", "User", "Tool", "Info", "TestList", "FaultInfo"];

#[derive(Clone, Copy, Debug)]
pub(super) enum Defect {
    StuckAt(bool),
    Transition { falls: bool },
    Upset { vector: u32 },
}

#[derive(Debug)]
pub(super) struct Entry<'a> {
    pub line: usize,
    pub defects: Vec<Defect>,
    pub kind: Kind,
    pub path: &'a str,
    /// Whether it is a rule of `FaultGenerate`.
    pub is_rule: bool,
}

impl Entry<'_> {
    pub fn has_wildcard(&self) -> bool {
        self.is_rule && self.path.contains('*')
    }
}

/// Whether a line of the file opens one of the format's blocks.
pub(crate) fn is_sff(source: &Source) -> bool {
    let opens_block = |(_, line): (usize, &str)| {
        let word = line.split([' ', '\t', '{']).next().unwrap_or_default();
        WITH_FAULTS.contains(&word) || word == ABOUT_REPORTS[0]
    };
    source.text().contains('{') && source.lines().any(opens_block)
}

pub(super) fn parse(source: &Source) -> Result<(Vec<Entry<'_>>, Vec<ReadError>), ReadError> {
    let (mut tokens, mut entries, mut warnings) = (Tokens::new(source), Vec::new(), Vec::new());
    loop {
        match tokens.next()? {
            Token::End => return Ok((entries, warnings)),
            Token::Mark(';') => {}
            Token::Word(block) if WITH_FAULTS.contains(&block) => {
                open_block(&mut tokens)?;
                while !tokens.accept('}')? {
                    entries.push(entry(&mut tokens, block == "FaultGenerate")?);
                }
            }
            Token::Word(block) if ABOUT_REPORTS.contains(&block) || ABOUT_THE_FILE.contains(&block) => {
                if ABOUT_REPORTS.contains(&block) {
                    warnings.push(tokens.error(format!("`{block}` is skipped: stuckat has statuses of its own")));
                }
                if tokens.accept('(')? {
                    tokens.skip_to_close('(', ')')?;
                } else {
                    open_block(&mut tokens)?;
                    tokens.skip_to_close('{', '}')?;
                }
            }
            other => return Err(unsupported(&tokens, other, "only FaultList and FaultGenerate can name faults")),
        }
    }
}

fn unsupported(tokens: &Tokens<'_>, what: impl std::fmt::Display, advice: &str) -> ReadError {
    tokens.error(format!("{what} is not supported in Standard Fault Format: {advice}"))
}

/// Takes a block's name, if it has one, and its brace.
fn open_block(tokens: &mut Tokens<'_>) -> Result<(), ReadError> {
    if tokens.accept('{')? { Ok(()) } else { tokens.next().and_then(|_| tokens.expect('{')) }
}

fn entry<'a>(tokens: &mut Tokens<'a>, is_rule: bool) -> Result<Entry<'a>, ReadError> {
    if tokens.accept('<')? {
        tokens.skip_to_close('<', '>')?;
    }
    // The status that another run gave plays no part. Two dashes stand for that of the entry before.
    match tokens.next()? {
        Token::Mark('-') => tokens.expect('-')?,
        Token::Word(status) if status.len() == 2 => {}
        Token::End => return Err(tokens.error("the file ends within a block")),
        other => return Err(unsupported(tokens, other, "an entry begins with the two letters of a status")),
    }
    let (line, is_list) = (tokens.line, tokens.accept('[')?);
    let mut defects = vec![defect(tokens)?];
    while is_list && !tokens.accept(']')? {
        tokens.expect(',')?;
        defects.push(defect(tokens)?);
    }
    tokens.expect('{')?;
    let kind = match tokens.next()? {
        Token::Word("PORT") => Kind::Port,
        Token::Word("WIRE") => Kind::Wire,
        Token::Word("FLOP") => Kind::Flop,
        other => return Err(unsupported(tokens, other, "a location is a PORT, a WIRE or a FLOP")),
    };
    let path = match tokens.next()? {
        Token::Text(path) => path,
        other => return Err(unsupported(tokens, other, "a location's kind is followed by its path, in quotes")),
    };
    if !tokens.accept('}')? || tokens.accept('+')? {
        return Err(unsupported(tokens, "a fault with several locations", "give each an entry"));
    }
    tokens.accept(';')?;
    Ok(Entry { line, defects, kind, path, is_rule })
}

fn defect(tokens: &mut Tokens<'_>) -> Result<Defect, ReadError> {
    let defect = match tokens.next()? {
        Token::Word(value @ ("0" | "1")) => Defect::StuckAt(value == "1"),
        Token::Word(edge @ ("R" | "F")) => Defect::Transition { falls: edge == "F" },
        Token::Mark('~') => {
            let cycle = if tokens.accept('(')? { tokens.next()? } else { Token::End };
            let number = if let Token::Word(number) = cycle { number.parse::<u32>().ok() } else { None };
            return match number.and_then(|number| number.checked_sub(1)) {
                Some(vector) if tokens.accept(')')? => Ok(Defect::Upset { vector }),
                _ => Err(unsupported(tokens, "this timing of `~`", "give one vector, counted from 1, as in ~ (120)")),
            };
        }
        other => return Err(unsupported(tokens, format!("the fault type {other}"), "the types are 0, 1, R, F and ~")),
    };
    if tokens.accept('(')? {
        return Err(unsupported(tokens, "a fault with a delay or a time", "nothing is simulated with delays"));
    }
    Ok(defect)
}
