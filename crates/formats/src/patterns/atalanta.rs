//! What Atalanta writes besides vectors.
//!
//! ```text
//! * Primary inputs :
//!   a b
//!   c
//! * Primary outputs:
//!   y
//! * Test patterns and fault free responses:
//! a->y /1
//! test    1: 011 0
//! ```
//!
//! A fault's name stands above its vectors with `-A`, `-D` and `-Z`, and a word before each number with `-H` and `-X`.

use super::columns::Columns;
use super::ports::Ports;
use super::row::without_number;

/// The lists of ports above the vectors.
#[derive(Default)]
pub(super) struct PortLists {
    /// The inputs' names, and the outputs'.
    names: [Vec<String>; 2],
    /// The list that further names belong to.
    open: Option<usize>,
    /// The line of the first heading.
    pub line: Option<usize>,
}

impl PortLists {
    /// Any comment ends a list, and a heading begins one. Gives whether this is a heading.
    pub fn see_comment(&mut self, comment: &str, line: usize) -> bool {
        let heading = comment.trim_end_matches([':', ' ', '\t']);
        self.open = ["Primary inputs", "Primary outputs"].iter().position(|known| heading.eq_ignore_ascii_case(known));
        self.line = self.line.or(self.open.map(|_| line));
        self.open.is_some()
    }

    pub fn is_atalanta(&self) -> bool {
        self.line.is_some()
    }

    /// Whether a list is open, and the line is no numbered vector.
    pub fn may_hold(&self, line: &str) -> bool {
        self.open.is_some() && without_number(line) == line
    }

    /// Whether the line belongs to the open list even if it looks like a vector, as names that are numbers may.
    pub fn is_sure_of(&self, line: &str, columns: &Columns<'_>) -> bool {
        let Some(list) = self.open.filter(|_| self.may_hold(line)) else { return false };
        let ports = &columns.ports()[list];
        let has_begun = !self.names[0].is_empty();
        self.names[list].len() < ports.len() && (has_begun || line.split_whitespace().all(|name| ports.has(name)))
    }

    /// Adds the line's names to the open list.
    pub fn add(&mut self, line: &str, columns: &Columns<'_>) -> Result<(), String> {
        let list = self.open.unwrap_or_default();
        self.names[list].extend(line.split_whitespace().map(str::to_owned));
        let [inputs, outputs] = columns.ports();
        if self.names[list].len() > inputs.len() + outputs.len() {
            let ports = &columns.ports()[list];
            return Err(format!("the file lists more {}s than the circuit's {}", ports.kind, ports.len()));
        }
        Ok(())
    }

    /// Binds the columns by the lists. Gives a warning if they have other names, and so must go by position.
    pub fn bind(&mut self, columns: &mut Columns<'_>) -> Result<Option<String>, String> {
        self.open = None;
        let lists = std::mem::take(&mut self.names);
        if lists[0].is_empty() {
            return Ok(None);
        }
        let Err(cause) = columns.bind(&lists.concat().join(" ")) else { return Ok(None) };
        if lists.iter().zip(columns.ports()).all(|(names, ports)| fits_by_position(names, ports)) {
            Ok(Some(format!("{cause}, so the columns are bound by position")))
        } else {
            Err(cause)
        }
    }
}

/// Whether there is a name for each port, and none is that of another port.
fn fits_by_position(names: &[String], ports: &Ports<'_>) -> bool {
    let is_in_place = |(place, name): (usize, &String)| ports.find(name).is_none_or(|places| places.contains(&place));
    names.is_empty() || (names.len() == ports.len() && names.iter().enumerate().all(is_in_place))
}

pub(super) fn is_fault_name(line: &str) -> bool {
    line.split_once(' ').is_some_and(|(_, value)| ["/0", "/1"].contains(&value))
}

/// `7: 011` for `test 7: 011`.
pub(super) fn without_word(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(|symbol: char| symbol.is_ascii_alphabetic()).trim_ascii_start();
    (rest != line && without_number(rest) != rest).then_some(rest)
}
