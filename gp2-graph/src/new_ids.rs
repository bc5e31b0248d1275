//! What a trace calls the nodes that rules make: `new_a` to `new_z`, `new_aa`, and so on.
//!
//! A result numbers such nodes only when the run has ended, so a number here would be mistaken for that.

use gp2_rt::{Graph, Name};

/// Gives out ids that no node of a host has.
pub struct NewIds {
    prefix: String,
    given: usize,
}

impl NewIds {
    /// Those for a run on this host.
    pub fn beside(host: &Graph) -> Self {
        let nodes = host.store.items().filter(|(_, word)| word.is_node());
        let bars = nodes.filter_map(|(node, _)| match host.name(node)? {
            Name::Text(text) => {
                let rest = text.strip_prefix(b"new")?;
                Some(rest.iter().take_while(|&&byte| byte == b'_').count())
            }
            Name::Number(_) => None,
        });
        let prefix = format!("new_{}", "_".repeat(bars.max().unwrap_or(0)));
        Self { prefix, given: 0 }
    }

    /// The next one.
    pub fn take(&mut self) -> String {
        self.given += 1;
        let (mut id, mut rest) = (self.prefix.clone(), self.given);
        while rest > 0 {
            id.insert(
                self.prefix.len(),
                char::from(b'a' + ((rest - 1) % 26) as u8),
            );
            rest = (rest - 1) / 26;
        }
        id
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_count_in_letters_and_avoid_those_of_the_host() {
        let ids = |host: &str| {
            let mut ids = NewIds::beside(&host.parse::<crate::Graph>().unwrap().host);
            Vec::from_iter((0..28).map(|_| ids.take()))
        };
        assert_eq!(ids("[ (news, 0) | ]")[25..], ["new_z", "new_aa", "new_ab"]);
        assert_eq!(ids("[ (new_a, 0) | ]")[0], "new__a");
    }
}
