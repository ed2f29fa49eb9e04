//! Tells an input's format from its content.

use super::{edge_columns, node_table};
use crate::monitor::Monitor;
use crate::table::{Header, Table};
use crate::text::{Text, is_json};
use crate::{Input, Result, TableOptions, osm};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Osm,
    DimacsArcs,
    DimacsCoordinates,
    Cnode,
    Cedge,
    EdgeList,
    NodeTable,
}

impl Format {
    pub fn of(input: &Input, options: &TableOptions) -> Result<Self> {
        if osm::recognises(input)? {
            return Ok(Self::Osm);
        }
        let text = Text::declared(input, options.encoding.as_deref())?;
        let head = text.head()?;
        if is_json(&head) {
            return Err(input.error("JSON holds no network that can be read; give GeoJSON places with --places"));
        }
        let mut lines = head.split(['\n', '\r']).map(|line| line.split_ascii_whitespace().collect::<Vec<_>>());
        let first = lines.find(|words| words.first().is_some_and(|&word| word != "c" && !word.starts_with('#')));
        let first = first.unwrap_or_default();
        let is_numeric = first.iter().all(|word| word.parse::<f64>().is_ok());
        Ok(match (input.extension().as_str(), first.as_slice()) {
            _ if head.is_empty() => return Err(input.error("the file is empty")),
            (_, ["p", "aux", ..] | ["v", _, _, _]) if first[0] == "p" || first[1].parse::<i64>().is_ok() => {
                Self::DimacsCoordinates
            }
            (_, ["p", "sp", ..]) | ("gr", _) => Self::DimacsArcs,
            ("co", _) => Self::DimacsCoordinates,
            ("cnode", _) => Self::Cnode,
            ("cedge", _) => Self::Cedge,
            (_, [_, _, _]) if is_numeric => Self::Cnode,
            (_, [_, _, _, _]) if is_numeric => Self::Cedge,
            _ => return Self::of_table(&text, options),
        })
    }

    fn of_table(text: &Text, options: &TableOptions) -> Result<Self> {
        let is_edges = |header: &Header| edge_columns::has_ends(header, options).is_ok();
        let is_nodes = |header: &Header| node_table::fits(header, options);
        let table = Table::open(text, options, &Monitor::default(), |header| is_edges(header) || is_nodes(header))?;
        match edge_columns::has_ends(&table.layout.header, options) {
            Ok(()) => Ok(Self::EdgeList),
            Err(_) if is_nodes(&table.layout.header) => Ok(Self::NodeTable),
            Err(cause) => Err(table.error(format!(
                "this is not OpenStreetMap, DIMACS, .cnode, .cedge or a node table (places go after --places). \
                 As an edge list, {cause}"
            ))),
        }
    }
}
