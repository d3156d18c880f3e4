//! The text of a `statetable`, and the next state that it gives in each case.

use stuckat_netlist::Logic;

use crate::error::excerpt;
use crate::library::syntax::Group;
use crate::limits;

/// A value for each column, from the lowest bit: the inputs, and then the present state of each node.
pub(super) type Case = usize;

pub(super) struct StateTable<'a> {
    pub inputs: Vec<&'a str>,
    pub nodes: Vec<&'a str>,
    rows: Vec<Row>,
}

#[derive(Default)]
struct Row {
    /// The columns that must have a level, and those levels.
    fixed: Case,
    levels: Case,
    /// A column, the level that an edge leads to, and whether there must be that edge or must not.
    edges: Vec<(usize, bool, bool)>,
    next: Vec<Next>,
}

#[derive(Clone, Copy)]
enum Next {
    Value(Logic),
    Holds,
    /// A later row decides.
    Unstated,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|symbol: char| symbol.is_whitespace() || "\\\"".contains(symbol)).filter(|word| !word.is_empty())
}

impl<'a> StateTable<'a> {
    pub fn parse(group: &Group<'a>) -> Result<Self, String> {
        let (&[inputs, nodes], Some(text)) = (&group.names[..], group.attribute("table")) else {
            return Err("has a state table without its inputs, its nodes or its `table`".to_owned());
        };
        let mut table = Self { inputs: words(inputs).collect(), nodes: words(nodes).collect(), rows: Vec::new() };
        let texts = text.split(',').filter(|row| words(row).next().is_some());
        if table.columns() > limits::TABLE_COLUMNS || texts.clone().count() > limits::TABLE_ROWS {
            let (columns, rows) = (limits::TABLE_COLUMNS, limits::TABLE_ROWS);
            return Err(format!("has a state table past the limit of {columns} inputs and nodes, and {rows} rows"));
        }
        for text in texts {
            // `L/H` and `H/L` make a row stand for two.
            for half in 0..=usize::from(text.contains('/')) {
                let unreadable =
                    || format!("has the row `{}` in its state table, which does not fit", excerpt(text.trim()));
                table.rows.push(table.row(text, half).ok_or_else(unreadable)?);
            }
        }
        Ok(table)
    }

    fn row(&self, text: &str, half: usize) -> Option<Row> {
        let pick = |word| match word {
            "L/H" => ["L", "H"][half],
            "H/L" => ["H", "L"][half],
            _ => word,
        };
        let parts: Vec<Vec<&str>> = text.split(':').map(|part| words(part).map(pick).collect()).collect();
        let [inputs, present, next] = &parts[..] else { return None };
        if inputs.len() != self.inputs.len() || present.len() != self.nodes.len() || next.len() != self.nodes.len() {
            return None;
        }
        let mut row = Row::default();
        for (column, &word) in inputs.iter().chain(present).enumerate() {
            match word {
                "L" | "H" => {
                    row.fixed |= 1 << column;
                    row.levels |= usize::from(word == "H") << column;
                }
                "R" | "F" | "~R" | "~F" if column < inputs.len() => {
                    row.edges.push((column, word.ends_with('R'), !word.starts_with('~')));
                }
                "-" => {}
                _ => return None,
            }
        }
        for &word in next {
            row.next.push(match word {
                "L" | "H" => Next::Value((word == "H").into()),
                "X" => Next::Value(Logic::X),
                "N" => Next::Holds,
                "-" => Next::Unstated,
                _ => return None,
            });
        }
        Some(row)
    }

    pub fn columns(&self) -> usize {
        self.inputs.len() + self.nodes.len()
    }

    /// The inputs whose edges some row asks about.
    pub fn edge_columns(&self) -> Vec<usize> {
        let has_edge = |&column: &usize| self.rows.iter().flat_map(|row| &row.edges).any(|edge| edge.0 == column);
        (0..self.inputs.len()).filter(has_edge).collect()
    }

    /// A node's next state by the first row that fits, or else X. `changed` is an input that has just got its value.
    pub fn next(&self, node: usize, case: Case, changed: Option<usize>) -> Logic {
        let is_high = |column: usize| case >> column & 1 == 1;
        let fits = |row: &&Row| {
            let has_edge = |column, level| changed == Some(column) && is_high(column) == level;
            case & row.fixed == row.levels && row.edges.iter().all(|&(column, level, is)| has_edge(column, level) == is)
        };
        let decided = |row: &Row| match row.next[node] {
            Next::Value(value) => Some(value),
            Next::Holds => Some(is_high(self.inputs.len() + node).into()),
            Next::Unstated => None,
        };
        self.rows.iter().filter(fits).find_map(decided).unwrap_or(Logic::X)
    }
}
