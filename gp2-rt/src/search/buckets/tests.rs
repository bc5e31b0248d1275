use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::*;

#[derive(Clone, Debug)]
enum Action {
    File(u32, u32, i64),
    Unfile(u32),
    /// Walks a key up to a limit, and discards the entries whose bits are set.
    Walk(u32, i64, u64),
}

fn any_action() -> impl Strategy<Value = Action> {
    let entry = || (1..33usize, 0..2u32).prop_map(|(slot, way)| Handle::at(slot).bits() | way);
    prop_oneof![
        12 => (entry(), 0..2u32, 0..20i64).prop_map(|(entry, key, value)| Action::File(entry, key, value)),
        1 => entry().prop_map(Action::Unfile),
        1 => (0..2u32, 0..20i64, any::<[u64; 2]>()).prop_map(|(key, limit, [a, b])| Action::Walk(key, limit, a & b)),
    ]
}

proptest! {
    #[test]
    fn a_walk_meets_every_wanted_entry(is_ordered: bool, actions in prop::collection::vec(any_action(), 0..400)) {
        let (mut buckets, mut model) = (Buckets::new(true, is_ordered), BTreeMap::new());
        for action in actions {
            match action {
                Action::File(entry, key, value) => {
                    buckets.file(key, Filed { value, entry })?;
                    model.insert(entry, (key, value));
                }
                Action::Unfile(entry) => {
                    buckets.unfile(entry);
                    model.remove(&entry);
                }
                Action::Walk(key, limit, doomed) => {
                    let wanted = model.iter().filter(|(_, it)| it.0 == key && (!is_ordered || it.1 <= limit));
                    let least = wanted.clone().map(|(_, it)| it.1).min();
                    let (wanted, mut met) = (BTreeSet::from_iter(wanted.map(|it| *it.0)), BTreeSet::new());
                    buckets.start(key, limit);
                    while let Some(Filed { value, entry }) = buckets.current() {
                        prop_assert!(!is_ordered || !met.is_empty() || Some(value) == least);
                        met.insert(entry);
                        if doomed >> ((2 * Handle(entry).index() + entry as usize % 2) % 64) & 1 == 0 {
                            buckets.keep();
                        } else {
                            buckets.discard();
                            prop_assert!(model.remove(&entry).is_some());
                        }
                    }
                    prop_assert_eq!(met, wanted);
                }
            }
        }
    }
}
