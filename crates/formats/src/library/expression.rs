//! Liberty's Boolean expressions, such as `!(A B) + C'`.

use stuckat_design::Function;
use stuckat_netlist::{Driver, Logic};

use crate::error::excerpt;
use crate::limits;

/// Reads an expression whose inputs are numbered by their places in `names`.
pub(super) fn parse_function(text: &str, names: &[&str]) -> Result<Function, String> {
    parse_function_with(text, &|name| names.iter().position(|&known| known == name))
}

/// Reads an expression whose inputs are numbered by `input_named`.
pub(super) fn parse_function_with(text: &str, input_named: &dyn Fn(&str) -> Option<usize>) -> Result<Function, String> {
    let mut parser = Parser { rest: text, input_named };
    let function = parser.terms(0, 0);
    let function = function.and_then(|function| match parser.peek() {
        None => Ok(function),
        Some(symbol) => Err(format!("`{symbol}` is out of place")),
    });
    function.map_err(|cause| format!("has the function `{}`, in which {cause}", excerpt(text)))
}

fn is_in_name(symbol: char) -> bool {
    symbol.is_alphanumeric() || "_[].$".contains(symbol)
}

struct Parser<'a> {
    rest: &'a str,
    input_named: &'a dyn Fn(&str) -> Option<usize>,
}

impl Parser<'_> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\\' || c == '"');
        self.rest.chars().next()
    }

    fn take(&mut self, symbols: &str) -> bool {
        let is_there = self.peek().is_some_and(|symbol| symbols.contains(symbol));
        self.rest = &self.rest[usize::from(is_there)..];
        is_there
    }

    /// XOR binds tighter than AND here, and two factors side by side are an AND.
    fn terms(&mut self, level: usize, depth: usize) -> Result<Function, String> {
        let Some(&(driver, symbols)) = [(Driver::Or, "+|"), (Driver::And, "*&"), (Driver::Xor, "^")].get(level) else {
            return self.factor(depth);
        };
        let starts_factor = |symbol: char| is_in_name(symbol) || "(!".contains(symbol);
        let mut terms = vec![self.terms(level + 1, depth)?];
        while self.take(symbols) || (driver == Driver::And && self.peek().is_some_and(starts_factor)) {
            terms.push(self.terms(level + 1, depth)?);
        }
        Ok(if terms.len() == 1 { terms.swap_remove(0) } else { Function::join(driver, terms) })
    }

    fn factor(&mut self, depth: usize) -> Result<Function, String> {
        if depth > limits::NESTING {
            return Err(format!("brackets pass the limit of {} levels", limits::NESTING));
        }
        let mut inverted = false;
        while self.take("!") {
            inverted = !inverted;
        }
        let factor = if self.take("(") {
            let inner = self.terms(0, depth + 1)?;
            self.take(")").then_some(inner).ok_or("a `)` is missing")?
        } else {
            let name;
            (name, self.rest) = self.rest.split_at(self.rest.find(|c| !is_in_name(c)).unwrap_or(self.rest.len()));
            match (name, (self.input_named)(name)) {
                ("", _) => return Err("a name is missing".to_owned()),
                (_, Some(input)) => Function::Input(input),
                ("0" | "1", _) => Function::Constant(Logic::from(name == "1")),
                _ => return Err(format!("`{}` is not a pin", excerpt(name))),
            }
        };
        while self.take("'") {
            inverted = !inverted;
        }
        Ok(factor.inverted_if(inverted))
    }
}
