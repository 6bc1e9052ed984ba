//! One row of a delimited text or of a sheet.

/// One row of cells. It is filled again for each row, so reading allocates nothing.
#[derive(Clone, Default)]
pub(super) struct Row {
    /// As an editor or a spreadsheet numbers it.
    pub number: u64,
    /// The number of the row after it, which a line break in a cell pushes down.
    pub next: u64,
    pub text: String,
    /// Where each cell is in the text.
    pub spans: Vec<(usize, usize)>,
}

impl Row {
    pub(super) fn start(&mut self, number: u64) {
        (self.number, self.next) = (number, number + 1);
        self.text.clear();
        self.spans.clear();
    }

    pub(super) fn push(&mut self, cell: &str) {
        self.spans.push((self.text.len(), self.text.len() + cell.len()));
        self.text.push_str(cell);
    }

    pub(super) fn len(&self) -> usize {
        self.spans.len()
    }

    /// Empty beyond the end of the row.
    #[inline]
    pub(super) fn cell(&self, index: usize) -> &str {
        self.spans.get(index).map_or("", |&(start, end)| &self.text[start..end])
    }

    pub(super) fn cells(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        (0..self.len()).map(|index| self.cell(index))
    }

    /// The cells that are not blank, trimmed.
    pub(super) fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells().map(trim).filter(|cell| !cell.is_empty())
    }

    /// The number of cells up to the last one that is not blank.
    pub(super) fn width(&self) -> usize {
        self.cells().rposition(|cell| !trim(cell).is_empty()).map_or(0, |last| last + 1)
    }
}

/// Without the spaces, control characters and byte-order marks around it.
pub(super) fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| c <= ' ' || c.is_whitespace() || c == '\u{feff}')
}
