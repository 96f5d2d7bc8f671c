//! Stops what has a given name from casting.

use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use crate::motion::Bound;
use crate::{Error, Object, Scene};

impl Scene {
    /// Stops every node or object of this name from casting, and the nodes below it.
    ///
    /// If that is only some of a character, such as its sword, those parts become an object of their own.
    pub fn receive_only(&mut self, name: &str) -> Result<(), Error> {
        let is_named = |other: &str| other.nfc().eq(name.nfc());
        let rig = Arc::clone(&self.motion.rig);
        let below = rig.outermost(|node| !name.is_empty() && is_named(&rig.nodes[node].name));
        let mut found = below.iter().any(Option::is_some);
        let mut by_name = vec![true; self.objects.len()];
        if found {
            for index in 0..self.motion.bound.len() {
                by_name[self.motion.bound[index].object] = false;
                self.stop_casting(index, |node| below[node].is_some());
            }
        }
        for (object, by_name) in self.objects.iter_mut().zip(by_name) {
            if by_name && is_named(&object.name) {
                (object.casts, found) = (false, true);
            }
        }
        if found { Ok(()) } else { Err(self.unknown_node(name)) }
    }

    fn stop_casting(&mut self, bound: usize, chosen: impl Fn(usize) -> bool) {
        let bound = &mut self.motion.bound[bound];
        let count = self.objects.len();
        let object = &mut self.objects[bound.object];
        if bound.part_nodes.iter().all(|&node| chosen(node)) {
            object.casts = false;
        } else if object.casts && bound.part_nodes.iter().any(|&node| chosen(node)) {
            let select = |wanted: bool| {
                let parts = object.parts.iter().copied().zip(bound.part_nodes.iter().copied());
                let (parts, nodes): (Vec<_>, Vec<_>) =
                    parts.filter(|&(_, node)| chosen(node) == wanted).unzip();
                (Arc::from(parts), Arc::from(nodes))
            };
            let ((parts, part_nodes), kept) = (select(true), select(false));
            (object.parts, bound.part_nodes) = kept;
            let split = Object { parts, casts: false, ..object.clone() };
            let follower = Bound { object: count, binding: bound.binding.clone(), part_nodes };
            self.objects.push(split);
            self.motion.bound.push(follower);
        }
    }

    fn unknown_node(&self, name: &str) -> Error {
        let nodes = self.motion.rig.nodes.iter().map(|node| &node.name);
        let names = self.objects.iter().map(|object| &object.name).chain(nodes);
        let (mut names, wanted): (Vec<_>, _) =
            (names.filter(|name| !name.is_empty()).collect(), name.to_lowercase());
        names.sort_by_cached_key(|&name| (!name.to_lowercase().contains(&wanted), name));
        names.dedup();
        Error::UnknownNode {
            name: name.into(),
            known: names.into_iter().take(8).cloned().collect(),
        }
    }
}
