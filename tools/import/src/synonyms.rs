//! Tables of everyday names for kinds of place.

use wayside::limits::{SYNONYM_BYTES, SYNONYMS};

use crate::error::quoted;
use crate::flags::InputsSeen;
use crate::settings::Settings;
use crate::table::{BadRows, Header, Role, Row, Table};
use crate::text::Text;
use crate::{Input, Result};

const NAME: Role = Role { what: "everyday name", flag: None, names: &["name", "names"] };
const KIND: Role = Role { what: "kind of place", flag: None, names: &["kind"] };

/// What all the tables say.
#[derive(Default)]
pub(crate) struct Synonyms {
    pub names_and_kinds: Vec<(String, String)>,
    pub bad_rows: u64,
    pub warnings: Vec<String>,
}

impl Synonyms {
    /// `given_before` counts those in the build options, which share the limit.
    pub fn read(settings: &Settings, given_before: usize, seen: &mut InputsSeen) -> Result<Self> {
        let mut synonyms = Self::default();
        for input in &settings.synonyms {
            let header = synonyms.read_table(settings, &input.reopenable()?, given_before)?;
            seen.headers.push(header);
        }
        Ok(synonyms)
    }

    fn read_table(&mut self, settings: &Settings, input: &Input, given_before: usize) -> Result<Header> {
        let options = &settings.tables;
        let monitor = settings.monitor.stage(format!("reading {}", input.file_name()));
        let text = Text::detected(input, options.encoding.as_deref(), &monitor)?;
        let mut table = Table::open(&text, options, &monitor, |header| Columns::find(header).is_ok())?;
        let columns = Columns::find(&table.layout.header).map_err(|cause| table.error(cause))?;

        let mut bad_rows = BadRows::new(input, options.skip_bad_rows);
        let mut row_count = 0;
        while let Some(row) = table.next_row()? {
            row_count += 1;
            match columns.read(&row) {
                Ok(names_and_kinds) => self.names_and_kinds.extend(names_and_kinds),
                Err(cause) => bad_rows.reject(row.line, cause)?,
            }
            if given_before + self.names_and_kinds.len() > SYNONYMS {
                return Err(input.error_at(row.line, format!("this is past the limit of {SYNONYMS} names")));
            }
        }
        bad_rows.require_a_good_one(row_count)?;

        self.bad_rows += bad_rows.count;
        self.warnings.extend(text.warning.clone());
        self.warnings.extend(table.warnings());
        self.warnings.extend(bad_rows.warning());
        if row_count == 0 {
            self.warnings.push(input.error("the table has no names").to_string());
        }
        Ok(table.layout.header)
    }
}

struct Columns {
    name: usize,
    kind: usize,
}

impl Columns {
    fn find(header: &Header) -> Result<Self, String> {
        Ok(Self { name: header.require(&NAME, None)?, kind: header.require(&KIND, None)? })
    }

    /// Each of the row's names, with its kind.
    fn read(&self, row: &Row) -> Result<Vec<(String, String)>, String> {
        row.check()?;
        let kind = row.cell(self.kind);
        check_kind(kind)?;
        let mut names_and_kinds = Vec::new();
        for name in row.cell(self.name).split(';').map(str::trim).filter(|name| !name.is_empty()) {
            check_text("name", name)?;
            // Read as one phrase, a list would match none of its names.
            if name.contains([',', '\n']) {
                return Err(format!("the name {} looks like a list; separate names with ;", quoted(name)));
            }
            names_and_kinds.push((name.to_owned(), kind.to_owned()));
        }
        if names_and_kinds.is_empty() {
            return Err("the name is empty".to_owned());
        }
        Ok(names_and_kinds)
    }
}

fn check_kind(kind: &str) -> Result<(), String> {
    check_text("kind", kind)?;
    let advice = if kind.contains([',', ';', '\n']) {
        "looks like a list; give each kind a row of its own"
    } else if kind.contains('=') {
        "looks like a tag; give only its value, as in \"cafe\""
    } else if kind.split_once('+').is_some_and(|(_, word)| word.contains('+') || word.trim().is_empty()) {
        "needs one word after one +, as in \"restaurant + thai\""
    } else {
        return Ok(());
    };
    Err(format!("the kind {} {advice}", quoted(kind)))
}

fn check_text(what: &str, text: &str) -> Result<(), String> {
    if text.is_empty() {
        Err(format!("the {what} is empty"))
    } else if !text.contains(char::is_alphanumeric) {
        Err(format!("the {what} {} has no letter or digit", quoted(text)))
    } else if text.len() > SYNONYM_BYTES {
        Err(format!("the {what} {} is past the limit of {SYNONYM_BYTES} bytes", quoted(text)))
    } else {
        Ok(())
    }
}
