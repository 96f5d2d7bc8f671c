//! Gathers pieces into objects: one for each skeleton, and one for every other piece.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::sync::Arc;

use glam::Mat4;

use super::budget::Budget;
use super::pieces::{Piece, Pieces};
use crate::error::{Parsed, at_most};
use crate::motion::Bound;
use crate::rig::{Anchor, Binding, Joint, Rig};
use crate::{Mesh, Object, Part, Pose, Scene, limits};

/// One object's parts, and what moves them.
pub struct Assembly {
    pub parts: Vec<Part>,
    pub binding: Binding,
    part_nodes: Vec<usize>,
    /// The first joint of each skin, by its index in the file and its [switch](Joint::switch).
    skins: HashMap<(usize, Option<usize>), u32>,
    weight_count: usize,
    bounds_terms: usize,
}

/// What assemblies are made from.
pub struct Stock<'a> {
    pub rig: &'a Rig,
    pub pieces: &'a Pieces,
    pub meshes: &'a [Mesh],
    pub budget: &'a Budget,
}

impl Stock<'_> {
    /// One assembly of all these pieces, or as many as keep each inside the limits of a caster.
    pub fn assemble<'p>(
        &self,
        anchor: Anchor,
        pieces: impl IntoIterator<Item = &'p Piece>,
    ) -> Parsed<Vec<Assembly>> {
        let (mut full, mut open) = (Vec::new(), Assembly::new(anchor));
        for piece in pieces {
            // Where the piece's own matrix and weights are in the open assembly, once it has them.
            let (mut carried, mut morphed) = (None, None);
            let switch = piece.carrier.switch;
            for index in piece.meshes.clone() {
                let mesh = &self.meshes[index];
                let skin = piece.skin.filter(|_| mesh.skin.is_some());
                let terms = mesh.skin.as_ref().map_or(1, |skin| skin.joint_count as usize)
                    + mesh.morphs.len();
                let new_joints = match skin {
                    Some(skin) if open.skins.contains_key(&(skin, switch)) => 0,
                    Some(skin) => self.pieces.skins[&skin].len(),
                    None => 1,
                };
                if open.parts.len() == limits::PARTS
                    || open.binding.joints.len() + new_joints > limits::JOINTS
                    || open.bounds_terms + terms > limits::BOUNDS_TERMS
                {
                    full.push(std::mem::replace(&mut open, Assembly::new(anchor)));
                    (carried, morphed) = (None, None);
                }
                self.budget.take::<(Joint, Mat4)>(new_joints)?;
                let first_joint = match (skin, anchor) {
                    (Some(skin), _) => Some(open.skin(skin, switch, &self.pieces.skins[&skin])),
                    (None, Anchor::Node(_)) => None,
                    (None, _) => {
                        Some(*carried.get_or_insert_with(|| open.push_joint(piece.carrier)))
                    }
                };
                let weights = &self.rig.nodes[piece.carrier.node].weights;
                let first_weight = (!mesh.morphs.is_empty())
                    .then(|| *morphed.get_or_insert_with(|| open.push_weights(weights.clone())));
                open.parts.push(Part { mesh: index, first_joint, first_weight });
                open.part_nodes.push(piece.carrier.node);
                open.bounds_terms += terms;
            }
        }
        full.push(open);
        Ok(full)
    }

    /// The pieces of each skeleton with its root joint, and every other piece alone, in the file's order.
    fn groups(&self) -> Vec<(Anchor, Vec<&Piece>)> {
        let skins = &self.pieces.skins;
        let joints: HashSet<_> = skins.values().flatten().map(|joint| joint.node).collect();
        let top_joint = self.rig.outermost(|node| joints.contains(&node));
        let mut skeletons = Sets((0..top_joint.len()).collect());
        for skin in skins.values() {
            for pair in skin.windows(2) {
                if let (Some(a), Some(b)) = (top_joint[pair[0].node], top_joint[pair[1].node]) {
                    skeletons.join(a, b);
                }
            }
        }
        let (mut groups, mut group_of_root) = (Vec::new(), HashMap::new());
        for piece in &self.pieces.list {
            let on = piece.skin.map_or(piece.carrier.node, |skin| skins[&skin][0].node);
            let Some(root) = top_joint[on].map(|joint| skeletons.find(joint)) else {
                groups.push((Anchor::Node(piece.carrier), vec![piece]));
                continue;
            };
            let group = *group_of_root.entry(root).or_insert_with(|| {
                groups.push((
                    Anchor::Skeleton { root, holder: self.rig.nodes[root].parent },
                    Vec::new(),
                ));
                groups.len() - 1
            });
            groups[group].1.push(piece);
        }
        groups
    }
}

impl Assembly {
    fn new(anchor: Anchor) -> Self {
        Self {
            parts: Vec::new(),
            binding: Binding { anchor, joints: Vec::new(), weights: Vec::new() },
            part_nodes: Vec::new(),
            skins: HashMap::new(),
            weight_count: 0,
            bounds_terms: 0,
        }
    }

    fn skin(&mut self, index: usize, switch: Option<usize>, joints: &[Joint]) -> u32 {
        *self.skins.entry((index, switch)).or_insert_with(|| {
            let first = self.binding.joints.len();
            self.binding.joints.extend(joints.iter().map(|&joint| Joint { switch, ..joint }));
            first as u32
        })
    }

    fn push_joint(&mut self, joint: Joint) -> u32 {
        self.binding.joints.push(joint);
        self.binding.joints.len() as u32 - 1
    }

    fn push_weights(&mut self, weights: std::ops::Range<usize>) -> u32 {
        let first = self.weight_count;
        self.weight_count += weights.len();
        self.binding.weights.push(weights);
        first as u32
    }
}

/// Adds the objects and their poses, not yet placed.
pub fn add(scene: &mut Scene, rig: &Rig, pieces: &Pieces, budget: &Budget) -> Parsed<()> {
    let stock = Stock { rig, pieces, meshes: &scene.meshes, budget };
    let (mut part_lists, mut node_lists) = (HashSet::new(), HashSet::new());
    for (anchor, group) in stock.groups() {
        for Assembly { parts, binding, part_nodes, weight_count, .. } in
            stock.assemble(anchor, group)?
        {
            at_most(scene.objects.len() + 1, limits::OBJECTS, "objects")?;
            let names = [&rig.nodes[part_nodes[0]].name, &scene.meshes[parts[0].mesh].name];
            let name = names[usize::from(names[0].is_empty())];
            budget.take::<u8>(name.len() + weight_count * size_of::<f32>())?;
            let mut object = Object::new(name, shared(&mut part_lists, parts), Mat4::IDENTITY);
            object.character = matches!(anchor, Anchor::Skeleton { .. });
            if binding.is_posed() {
                object.pose = Some(scene.poses.len());
                scene.poses.push(Pose::default());
            }
            let part_nodes = shared(&mut node_lists, part_nodes);
            scene.motion.bound.push(Bound { object: scene.objects.len(), binding, part_nodes });
            scene.objects.push(object);
        }
    }
    Ok(())
}

/// One allocation for all the lists that are equal.
fn shared<T: Eq + Hash>(known: &mut HashSet<Arc<[T]>>, list: Vec<T>) -> Arc<[T]> {
    known.get(list.as_slice()).cloned().unwrap_or_else(|| {
        let list = Arc::from(list);
        known.insert(Arc::clone(&list));
        list
    })
}

/// Disjoint sets, each known by its lowest member.
struct Sets(Vec<usize>);

impl Sets {
    fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}
