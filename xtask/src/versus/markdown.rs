//! Markdown's tables and text.

/// Text that stays text, whatever its symbols mean to Markdown or HTML.
pub fn escaped(text: &str) -> String {
    let is_plain = |symbol: char| symbol.is_alphanumeric() || " .,-".contains(symbol);
    let escape = |symbol: char| if is_plain(symbol) { symbol.into() } else { format!("&#{};", u32::from(symbol)) };
    text.chars().map(escape).collect()
}

struct Column {
    heading: String,
    alignment: &'static str,
    cells: Vec<String>,
}

/// A table with a line for each item, which grows a column at a time.
pub struct Table<'a, T> {
    items: &'a [T],
    columns: Vec<Column>,
}

impl<'a, T> Table<'a, T> {
    pub fn of(items: &'a [T]) -> Self {
        Self { items, columns: Vec::new() }
    }

    pub fn text(&mut self, heading: &str, text: impl Fn(&'a T) -> String) {
        let cells = self.items.iter().map(|item| escaped(&text(item))).collect();
        self.columns.push(Column { heading: heading.to_owned(), alignment: "---", cells });
    }

    /// A column with no figure at all is left out.
    pub fn figures(&mut self, heading: &str, decimals: usize, figure: impl Fn(&'a T) -> Option<f64>) {
        let cell = |item| figure(item).map(|figure| format!("{figure:.decimals$}")).unwrap_or_default();
        let cells: Vec<String> = self.items.iter().map(cell).collect();
        if cells.iter().any(|cell| !cell.is_empty()) {
            self.columns.push(Column { heading: heading.to_owned(), alignment: "--:", cells });
        }
    }

    pub fn finish(self) -> String {
        let line =
            |cell: &dyn Fn(&Column) -> String| format!("|{}\n", self.columns.iter().map(cell).collect::<String>());
        let mut text = line(&|column| format!(" {} |", column.heading));
        text += &line(&|column| format!("{}|", column.alignment));
        text.extend((0..self.items.len()).map(|item| line(&|column| format!(" {} |", column.cells[item]))));
        text
    }
}
