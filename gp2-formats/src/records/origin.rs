//! The file that a graph came from without its attributes.
//!
//! A result that replaces that file would destroy them. So they are fetched then, by reading the file
//! once more, and a graph that is written anywhere else has paid nothing.

use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use gp2_graph::internal::{replace_annex, set_annex};
use gp2_graph::{Error, Graph};

use super::Records;
use crate::reader::{Loaded, Reader};

pub(crate) struct Origin {
    path: PathBuf,
    /// The table of nodes that was read with it.
    nodes: Option<PathBuf>,
    /// It reads as the first one did, but keeps attributes.
    reader: AssertUnwindSafe<Reader>,
    version: Option<(u64, SystemTime)>,
    /// They are read only once, as the file then holds a result.
    records: OnceLock<Records>,
}

impl Origin {
    /// Has a graph that `reader` has just made remember its files, unless it has their attributes.
    pub(crate) fn note(graph: &mut Graph, reader: Reader, path: &Path, nodes: Option<&Path>) {
        let records = Records::of(graph);
        let absolute = |path: &Path| std::path::absolute(path).ok().filter(|it| it.is_file());
        let (Some(path), table) = (absolute(path), nodes.and_then(absolute)) else {
            return;
        };
        if records.is_some_and(|it| it.is_kept) || table.is_some() != nodes.is_some() {
            return;
        }
        let reader = table.iter().fold(reader, Reader::nodes);
        let origin = Self {
            version: version(&path),
            path,
            nodes: table,
            reader: AssertUnwindSafe(reader.keep_attributes(true)),
            records: OnceLock::new(),
        };
        let mut records = records.cloned().unwrap_or_default();
        records.origin = Some(Arc::new(origin));
        set_annex(graph, records);
    }

    fn is_at(&self, path: &Path) -> bool {
        let mut files = self.nodes.iter().chain([&self.path]);
        (path.canonicalize())
            .is_ok_and(|path| files.any(|file| file.canonicalize().is_ok_and(|it| it == path)))
    }
}

fn version(path: &Path) -> Option<(u64, SystemTime)> {
    let file = path.metadata().ok()?;
    Some((file.len(), file.modified().ok()?))
}

/// What to write in place of `graph` to the file at `path`, if that has attributes which the graph
/// left out when it was read: a copy with those attributes.
pub fn with_attributes_of(graph: &Graph, path: &Path) -> Result<Option<Loaded>, Error> {
    let origin = Records::of(graph).and_then(|records| records.origin.as_ref());
    let Some(origin) = origin.filter(|origin| origin.is_at(path)) else {
        return Ok(None);
    };
    let mut warnings = Vec::new();
    if origin.records.get().is_none() {
        let has_changed = version(&origin.path) != origin.version;
        let loaded = match origin.reader.read(&origin.path) {
            Err(Error::Invalid(_) | Error::Usage(_) | Error::Io { .. }) if has_changed => {
                return Ok(None);
            }
            read => read?,
        };
        if let Some(mut records) = Records::of(&loaded.graph).filter(|it| it.is_kept).cloned() {
            if has_changed {
                records.forget_slots();
            }
            origin.records.get_or_init(|| records);
            warnings = loaded.warnings;
        }
    }
    let Some(records) = origin.records.get() else {
        return Ok(None);
    };
    let mut graph = graph.try_clone()?;
    replace_annex(&mut graph, records.clone());
    Ok(Some(Loaded { graph, warnings }))
}
