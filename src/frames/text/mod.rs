//! Text with a frame a line, or one value a line, as people save it.

mod fields;
mod heading;
#[cfg(test)]
mod tests;

use super::values::{AUTO_FLAG, Values};
use super::{Cut, Request, batch_frames, signature};
use crate::model::ERASED;
use crate::support::text::{Lines, count, quote};
use crate::{Error, Result};

/// The most title and header lines above the first frame.
const MAX_HEADINGS: usize = 20;
/// So many digits, all 0 or 1, are no LLR.
const LONG_RUN: usize = 16;
const TWO_COLUMNS: &str = "If one column is an index, remove it; for I and Q, pass --iq";
const EMPTY_CELL: &str = "the cell is empty. Fill it in";

pub(super) struct Text {
    lines: Lines,
    values: Values,
    width: usize,
    /// The values are pairs of I and Q.
    has_pairs: bool,
    /// A line may have any number of values, since the frames need not begin with the lines.
    is_free: bool,
    /// The last line may be short of a frame.
    is_padded: bool,
    /// The values on each line, which the first line of values settles: `width`, or 1.
    per_line: Option<usize>,
    /// What is wrong with a short line, should it not be the last.
    short_line: Option<Error>,
    /// The values so far.
    count: usize,
    /// Notes on the lines above the first value. They wait, since binary data can pass for titles.
    headings: Vec<String>,
    /// Whether some comma has shown itself to be a decimal one.
    decimal_comma: bool,
    has_noted_commas: bool,
    /// The values on the latest line but the first.
    line_above: Option<usize>,
    has_noted_lengths: bool,
    /// An empty row has come in a column of values.
    follows_empty_row: bool,
    has_noted_empty_cells: bool,
}

/// A result whose failure still lacks its line.
type Unplaced<T> = std::result::Result<T, String>;

impl Text {
    pub fn new(lines: Lines, Request { values, iq, skip, width, cut, .. }: Request) -> Self {
        Self {
            lines,
            values,
            width,
            has_pairs: iq.is_some(),
            is_free: iq.is_some() || skip.is_some() || cut == Cut::Stream,
            is_padded: cut == Cut::Padded,
            per_line: None,
            short_line: None,
            count: 0,
            has_noted_commas: false,
            line_above: None,
            has_noted_lengths: false,
            follows_empty_row: false,
            has_noted_empty_cells: false,
            headings: Vec::new(),
            decimal_comma: false,
        }
    }

    /// Appends the values at hand. It waits for one line only, and says whether more may follow.
    /// After an error, `values` holds those of the lines before it.
    pub fn read(&mut self, values: &mut Vec<f64>, notes: &mut Vec<String>) -> Result<bool> {
        let more = self.read_lines(values, notes);
        let has_frame = self.count >= self.width;
        if !has_frame && more != Ok(true) && self.lines.looks_binary() {
            return Err(self.binary_error());
        }
        if has_frame || more != Ok(true) {
            notes.splice(..0, self.headings.drain(..));
        }
        more
    }

    fn read_lines(&mut self, values: &mut Vec<f64>, notes: &mut Vec<String>) -> Result<bool> {
        loop {
            let Some(line) = self.lines.next_line()? else {
                return self.finish().map(|()| false);
            };
            let read = self.read_line(&line, notes);
            if let Some(error) =
                self.short_line.take_if(|_| !read.as_ref().is_ok_and(Vec::is_empty))
            {
                return Err(error);
            }
            let read = read.map_err(|cause| Error::new(self.lines.locate(&cause)))?;
            if !self.is_free && self.per_line.is_some_and(|all| (1..all).contains(&read.len())) {
                let (found, width) = (count(read.len(), self.values.noun()), self.width);
                self.short_line = Some(Error::new(self.lines.locate(&format!(
                    "found {found}, but a frame of this code has {width}. \
                     --pad fills only the last line"
                ))));
            }
            self.count += read.len();
            values.extend(read);
            if values.len() >= batch_frames(self.width) * self.width || !self.lines.is_ready() {
                return Ok(true);
            }
        }
    }

    fn read_line(&mut self, line: &str, notes: &mut Vec<String>) -> Unplaced<Vec<f64>> {
        // A column of real numbers has no separator to set its decimal commas apart.
        let may_be_column = self.width != 2 && self.per_line != Some(self.width) && !self.has_pairs;
        let lone = (may_be_column && self.values == Values::Reals).then(|| fields::lone(line));
        let fields = lone.flatten().map_or_else(|| fields::split(line), |number| vec![number]);
        if fields.is_empty() {
            // This is how pandas writes a missing value in a column.
            let is_empty_cell = line == "\"\"";
            let is_missing = is_empty_cell && self.per_line.is_some_and(|all| all < self.width);
            self.follows_empty_row |=
                self.per_line.map_or(is_empty_cell, |all| all == 1 && fields::is_empty_row(line));
            return if is_missing { Err(EMPTY_CELL.into()) } else { Ok(Vec::new()) };
        }
        let first = self.per_line.is_none();
        let mut values = self.read_fields(&fields);
        if first
            && values.is_err()
            && self.headings.len() < MAX_HEADINGS
            && heading::is_heading(&fields, self.width)
        {
            self.follows_empty_row = false;
            self.headings.push(self.lines.locate(&format!("skipped the heading {}", quote(line))));
            return Ok(Vec::new());
        }
        if first && heading::numbers_the_columns(&fields) {
            let mend = "If this line numbers the columns, put a # before it";
            match &mut values {
                Ok(_) => notes.push(self.lines.locate(&format!("read as a frame. {mend}"))),
                Err(cause) => *cause = format!("{cause}. {mend}"),
            }
        }
        let values = values?;
        self.per_line.get_or_insert(if values.len() == 1 { 1 } else { self.width });
        if let Some(doubt) = self.doubt(line, &fields, first) {
            notes.push(self.lines.locate(&doubt));
        }
        Ok(values)
    }

    /// What may have been misread in a good line.
    fn doubt(&mut self, line: &str, fields: &[&str], is_first: bool) -> Option<String> {
        if is_first
            && self.is_free
            && !self.has_pairs
            && self.values.are_soft()
            && fields.len() == 2
            && self.width != 2
        {
            return Some(format!("both columns are read as symbols. {TWO_COLUMNS}"));
        }
        let above = std::mem::replace(&mut self.line_above, (!is_first).then_some(fields.len()));
        if self.is_free
            && self.values.are_soft()
            && !self.has_noted_lengths
            && above.is_some_and(|above| above < fields.len())
        {
            self.has_noted_lengths = true;
            let mend = "If its first or last cell is empty, write 0 there";
            return Some(format!("the line above has fewer values than this one. {mend}"));
        }
        // Where lines need not be frames, no count shows that a value is missing.
        if self.is_free && !self.has_noted_empty_cells {
            let place = match self.follows_empty_row {
                true => Some("an empty row above this line"),
                false => fields::has_empty_end(line)
                    .then_some("an empty cell at this line's start or end"),
            };
            if let Some(place) = place {
                self.has_noted_empty_cells = true;
                let mend = "If a value is missing, write 0 there";
                return Some(format!("{place} is no symbol, nor is any such one below. {mend}"));
            }
        }
        if self.has_noted_commas || !self.decimal_comma || line.contains([';', '"']) {
            return None;
        }
        let field = fields.iter().find(|field| field.contains(','))?;
        self.has_noted_commas = true;
        Some(format!(
            "the commas were read as decimal commas, so {} is one number. \
             If they part columns, keep only the column of LLRs, or pass --iq for I and Q",
            quote(field)
        ))
    }

    fn finish(&mut self) -> Result<()> {
        if self.count == 0
            && let Some(heading) = std::mem::take(&mut self.headings).first()
        {
            let wanted = count(self.width, self.values.noun());
            return Err(Error::new(format!(
                "{heading}, and found no frame below it. A frame is a line of {wanted}"
            )));
        }
        Ok(())
    }

    fn binary_error(&self) -> Error {
        let mend = match self.values {
            Values::Bits | Values::Symbols => "Pass --format bits, or bytes if the bits are packed",
            _ => {
                "Pass --format f32, i8, i16 or u8 for real LLRs, cf32 for complex ones, \
                 or bits or bytes for hard decisions"
            }
        };
        let unknown = || format!("this is binary, not text. {mend}");
        let cause = signature::identify(self.lines.start()).unwrap_or_else(unknown);
        Error::new(format!("{}: {cause}", self.lines.name()))
    }

    fn read_fields(&mut self, fields: &[&str]) -> Unplaced<Vec<f64>> {
        let unpacked = self.unpack(fields);
        let fields = unpacked.as_deref().unwrap_or(fields);
        let is_paired = self.per_line.map_or(fields.len() > 1, |all| all > 1);
        if self.has_pairs && (if is_paired { fields.len() % 2 == 1 } else { fields.len() > 1 }) {
            let found = count(fields.len(), "value");
            return Err(format!(
                "found {found}, so I and Q would change places. \
                 Put whole pairs on every line, or one value: \
                 fill in any empty cell, and remove any other column"
            ));
        }
        let is_column = fields.len() == 1 && !self.is_packed_frame(fields);
        let wanted = match self.per_line.unwrap_or(if is_column { 1 } else { self.width }) {
            _ if self.is_free && !self.is_packed_frame(fields) => fields.len(),
            wanted if self.is_padded => wanted.min(fields.len()),
            wanted => wanted,
        };
        if fields.len() != wanted && wanted != self.width {
            return Err(format!(
                "found {}, but the lines above have one each. \
                 Put one value on every line, or one whole frame",
                count(fields.len(), self.values.noun())
            ));
        }
        if fields.len() != wanted && !fields.contains(&"") {
            return Err(self.wrong_length(fields));
        }
        let proves_comma = |field: &&str| {
            field.contains(',')
                && !fields::could_be_thousands(field)
                && fields::number(field).is_some()
        };
        self.decimal_comma |= fields.iter().any(proves_comma);
        let place = |at: usize| move |cause| format!("value {}: {cause}", at + 1);
        fields.iter().enumerate().map(|(at, field)| self.value(field).map_err(place(at))).collect()
    }

    /// Whether a line that should hold LLRs is a frame such as `1011e0011`.
    fn is_packed_frame(&self, fields: &[&str]) -> bool {
        let is_frame = |field: &str| {
            let is_whole = field.len() == self.width && self.width > 3;
            (is_whole || field.len() >= LONG_RUN) && is_symbols(field)
        };
        self.values.are_soft() && matches!(fields, [only] if is_frame(only))
    }

    /// The characters of `01101001`, or of equal groups such as `0110 1001`.
    fn unpack<'a>(&self, fields: &[&'a str]) -> Option<Vec<&'a str>> {
        let (last, groups) = fields.split_last()?;
        let size = fields[0].len();
        // One stray character is let through, so that the error can point at it.
        let is_packed = |field: &&str| {
            field.matches(|c| !"01eE".contains(c)).count() <= 1
                && !field.contains(['.', ',', '+', '-'])
        };
        let packed = !self.values.are_soft()
            && groups.iter().all(|group| group.len() == size)
            && last.len() <= size
            && fields.iter().all(is_packed);
        let characters = |field: &&'a str| field.split_inclusive(|_| true);
        packed.then(|| fields.iter().flat_map(characters).collect())
    }

    fn wrong_length(&self, fields: &[&str]) -> String {
        let is_stray = |field: &&&str| !is_symbols(field) && fields::number(field).is_none();
        let mend = if self.is_packed_frame(fields) {
            "To read 0, 1 and e, pass --symbols"
        } else if let Some(stray) = fields.iter().find(is_stray) {
            &format!("{} is not a number: remove it, or put a # before a remark", quote(stray))
        } else if fields.iter().any(|field| field.contains(',')) {
            "Its commas were read as decimal commas: use one kind of separator"
        } else if fields.len() == 2 && self.values.are_soft() {
            TWO_COLUMNS
        } else if fields.len() == self.width + 1 || fields.len() == 2 {
            "If one column is an index, remove it"
        } else if fields.len() + 1 == self.width {
            "If its first or last cell is empty, fill it in"
        } else {
            "Put one whole frame on each line, or one value"
        };
        let found = count(fields.len(), self.values.noun());
        let is_short = self.values == Values::Bits && fields.len() < self.width;
        let pad = if is_short { ". To fill a last line with zeros, pass --pad" } else { "" };
        format!("found {found}, but a frame of this code has {}. {mend}{pad}", self.width)
    }

    fn value(&self, field: &str) -> Unplaced<f64> {
        if field.is_empty() {
            return Err(EMPTY_CELL.into());
        }
        if !self.decimal_comma && fields::could_be_thousands(field) {
            return Err(format!(
                "the comma in {} may mark decimals or thousands. Write a point, or no comma",
                quote(field)
            ));
        }
        let erased = field.eq_ignore_ascii_case("e");
        match (self.values, fields::number(field).unwrap_or(f64::NAN)) {
            (Values::Symbols, symbol @ (0.0 | 1.0)) => Ok(symbol),
            (Values::Symbols, _) if erased => Ok(ERASED.into()),
            (Values::Symbols, _) => {
                Err(format!("{} is not a symbol. Write 0, 1 or e", quote(field)))
            }
            (values, _) if erased && values.are_soft() => {
                Err(format!("{} is not a number. To read 0, 1 and e, pass --symbols", quote(field)))
            }
            (values, value) if values.first_stray(&[value]).is_none() => Ok(value),
            (values, value) => Err(values.fault(value, &quote(field), AUTO_FLAG)),
        }
    }
}

fn is_symbols(field: &str) -> bool {
    field.bytes().all(|byte| b"01eE".contains(&byte))
}
