//! What only the command and the Python package may use.

use gp2_graph::{Atom, Graph};

pub use crate::attributes::Item;
pub use crate::export::{Datum, Entry, Export, Record};
use crate::notes::Notes;
use crate::records::Records;
pub use crate::records::with_attributes_of;
pub use crate::scale::Scale;
pub use crate::value::{Kind, Value};

/// Turns values into atoms, and gathers what there is to say of them.
#[derive(Default)]
pub struct Atomiser {
    scale: Option<Scale>,
    notes: Notes,
}

impl Atomiser {
    /// One that multiplies numbers by this.
    pub fn new(scale: Option<Scale>) -> Self {
        Self {
            scale,
            ..Self::default()
        }
    }

    /// The atoms of a value of this attribute, or why there can be none.
    pub fn atoms(&mut self, name: &str, value: &Value) -> Result<Vec<Atom>, String> {
        if self.scale.is_none() && value.is_number_as_string() {
            self.notes.note_number_as_string(name, &value.text);
        }
        let list = value.to_list(self.scale, &mut self.notes);
        self.notes.take_refusal().map_or(Ok(list.into_vec()), Err)
    }

    /// What was changed in the values so far, which came from `origin`.
    pub fn warning(self, origin: &str) -> Option<String> {
        self.notes.warning(origin)
    }
}

/// The attributes of a graph, for a caller who takes the values as they are.
pub fn export(graph: &Graph) -> Export<'_> {
    Export::new(graph, None)
}

/// Has a graph remember which item came from which row of the caller's tables, and from which of
/// their columns the lists came. `others` are the remaining columns of each [`Item`].
pub fn keep_rows(
    graph: &mut Graph,
    chosen: [&[&str]; 2],
    others: [&[&str]; 2],
    scale: Option<Scale>,
) {
    let mut records = Records::of_ids(graph);
    for item in [Item::Node, Item::Edge] {
        let sheet = records.sheet_mut(item);

        (others[item as usize].iter()).for_each(|name| sheet.column_mut(name).has_data = true);
    }
    records.attach(graph, chosen, scale);
}

/// Has a graph's numbers divided by this when it is written.
pub fn keep_scale(graph: &mut Graph, scale: Scale) {
    Records::attach_scale(graph, scale);
}

/// What a graph has kept of its file, if anything, for [`unpack`].
pub fn pack(graph: &Graph) -> Option<Vec<u8>> {
    let records = Records::of(graph).filter(|it| it.is_kept || it.scale.is_some())?;
    serde_json::to_vec(&records.packed(graph)).ok()
}

/// Gives that back to a graph with the same ids, and the same edges in the same order.
pub fn unpack(packed: &[u8], graph: &mut Graph) -> Result<(), String> {
    let records: Records = serde_json::from_slice(packed).map_err(|error| error.to_string())?;
    records.unpack(graph);
    Ok(())
}
