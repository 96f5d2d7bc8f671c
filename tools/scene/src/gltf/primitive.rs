//! From a glTF primitive to a [`Mesh`].

use std::ops::RangeInclusive;

use glam::{Vec2, Vec3, Vec4};

use super::accessor::{Elements, check_coordinates};
use super::document::Document;
use super::draco;
use super::json::{Int, Primitive};
use super::material::Surface;
use crate::error::{Parsed, Within, at_most};
use crate::{Mesh, Skin, limits};

const TRIANGLES: usize = 4;
const STRIP: usize = 5;
const FAN: usize = 6;

/// Reads one primitive.
pub struct Reader<'a> {
    document: &'a Document,
    primitive: &'a Primitive,
    /// Names the mesh in warnings.
    label: &'a str,
    draco: Option<draco::Decoded<'a>>,
    vertex_count: usize,
    /// The vertices that triangles use, in order. Many primitives may share one long list.
    used: Vec<u32>,
}

impl<'a> Reader<'a> {
    pub fn new(document: &'a Document, primitive: &'a Primitive, label: &'a str) -> Self {
        Self { document, primitive, label, draco: None, vertex_count: 0, used: Vec::new() }
    }

    /// The mesh, unless the primitive has no triangles. Its joints are read only if it is `skinned`.
    pub fn read(mut self, surface: &Surface, skinned: bool) -> Parsed<Option<Mesh>> {
        let mode = self.primitive.mode.map_or(TRIANGLES, |mode| mode.0);
        match mode {
            TRIANGLES..=FAN => {}
            0..TRIANGLES => return Ok(self.without("its points and lines are skipped")),
            _ => return Err(format!("{mode} is not a primitive mode")),
        }
        let draco = self.primitive.extensions.draco.as_ref();
        self.draco = draco.map(|draco| draco::Decoded::new(self.document, draco)).transpose()?;
        let Some(positions) = self.unchecked_attribute("POSITION", 3..=3)? else {
            return Ok(self.without("a primitive without positions is skipped"));
        };
        self.vertex_count = positions.count;
        let mut indices = self.triangles(mode)?;
        if indices.is_empty() {
            return Ok(self.without("a primitive without triangles is skipped"));
        }
        self.keep_used(&mut indices)?;
        at_most(self.primitive.targets.len(), limits::MORPH_TARGETS, "morph targets")?;
        self.document.budget.take::<Vec3>(self.used.len() * (1 + self.primitive.targets.len()))?;
        Ok(Some(Mesh {
            name: String::new(),
            positions: self.points(&positions).within(|| "POSITION".into())?,
            normals: self.normals()?,
            uvs: self.uvs(surface)?,
            colors: self.colors(surface)?,
            skin: if skinned { self.skin()? } else { None },
            morphs: self.morphs()?,
            material: surface.material,
            indices,
        }))
    }

    fn warn(&self, warning: &str) {
        self.document.warn(format!("{}: {warning}", self.label));
    }

    fn without<T: Default>(&self, warning: &str) -> T {
        self.warn(warning);
        T::default()
    }

    fn triangles(&self, mode: usize) -> Parsed<Vec<u32>> {
        if let Some(draco) = &self.draco {
            return Ok(draco.indices());
        }
        let accessor = |Int(index)| self.document.accessor(index, 1..=1, 3 * limits::TRIANGLES);
        let listed =
            self.primitive.indices.map(accessor).transpose().within(|| "indices".into())?;
        let corners = listed.as_ref().map_or(self.vertex_count, |listed| listed.count);
        let count = if mode == TRIANGLES { corners / 3 } else { corners.saturating_sub(2) };
        if mode == TRIANGLES && corners % 3 != 0 {
            self.warn("an incomplete last triangle is skipped");
        }
        at_most(count, limits::TRIANGLES, "triangles")?;
        self.document.budget.take::<[u32; 3]>(count)?;
        let corners = (0..count).flat_map(|i| match mode {
            STRIP => [i, i + 1 + i % 2, i + 2 - i % 2],
            FAN => [i + 1, i + 2, 0],
            _ => [3 * i, 3 * i + 1, 3 * i + 2],
        });
        Ok(corners
            .map(|at| listed.as_ref().map_or(at as u32, |listed| listed.index(at, 0)))
            .collect())
    }

    fn keep_used(&mut self, indices: &mut [u32]) -> Parsed<()> {
        self.used = indices.to_vec();
        self.used.sort_unstable();
        self.used.dedup();
        if let Some(index) = self.used.last().filter(|&&last| last as usize >= self.vertex_count) {
            return Err(format!(
                "index {index} is out of range: there are {} vertices",
                self.vertex_count
            ));
        }
        if self.used.len() < self.vertex_count {
            for index in indices {
                *index = self.used.partition_point(|used| used < index) as u32;
            }
        }
        Ok(())
    }

    fn vertices(&self) -> impl Iterator<Item = usize> {
        self.used.iter().map(|&vertex| vertex as usize)
    }

    fn unchecked_attribute(
        &self,
        name: &str,
        widths: RangeInclusive<usize>,
    ) -> Parsed<Option<Elements<'a>>> {
        let Some(&Int(index)) = self.primitive.attributes.get(name) else { return Ok(None) };
        let read = || {
            let normalized = self.document.root.accessors.at(index, "accessor")?.normalized;
            let decoded = self.draco.as_ref().map(|draco| draco.attribute(name, normalized));
            match decoded.transpose()?.flatten() {
                Some(elements) => elements.of_width(widths),
                None => self.document.accessor(index, widths, limits::VERTICES),
            }
        };
        read().map(Some).within(|| name.into())
    }

    /// An attribute with an element for every vertex. The memory for its values is taken from the budget.
    fn attribute(&self, name: &str, widths: RangeInclusive<usize>) -> Parsed<Option<Elements<'a>>> {
        let Some(elements) = self.unchecked_attribute(name, widths)? else { return Ok(None) };
        self.check_count(&elements).within(|| name.into())?;
        self.document.budget.take::<f32>(self.used.len() * elements.width)?;
        Ok(Some(elements))
    }

    fn check_count(&self, elements: &Elements) -> Parsed<()> {
        if elements.count < self.vertex_count {
            return Err(format!(
                "it has {} elements for {} vertices",
                elements.count, self.vertex_count
            ));
        }
        Ok(())
    }

    fn points(&self, elements: &Elements) -> Parsed<Vec<Vec3>> {
        self.check_count(elements)?;
        let points = self.vertices().map(|vertex| {
            let point = elements.floats(vertex);
            check_coordinates(point).within(|| format!("vertex {vertex}"))?;
            Ok(point.into())
        });
        points.collect()
    }

    fn normals(&self) -> Parsed<Vec<Vec3>> {
        let Some(normals) = self.attribute("NORMAL", 3..=3)? else { return Ok(Vec::new()) };
        let unit = self.vertices().map(|vertex| Vec3::from(normals.floats(vertex)).try_normalize());
        let unit: Option<_> = unit.collect();
        Ok(unit.unwrap_or_else(|| {
            self.without("some normals are zero or not finite, so it is shaded flat")
        }))
    }

    fn uvs(&self, surface: &Surface) -> Parsed<Vec<Vec2>> {
        let Some((set, texture_from_uv)) = surface.mapping else { return Ok(Vec::new()) };
        let Some(uvs) = self.attribute(&format!("TEXCOORD_{set}"), 2..=2)? else {
            return Ok(self.without("it has a texture but no coordinates for it"));
        };
        let uvs = self
            .vertices()
            .map(|vertex| texture_from_uv.transform_point2(uvs.floats(vertex).into()));
        Ok(uvs.map(|uv| if uv.is_finite() { uv } else { Vec2::ZERO }).collect())
    }

    fn colors(&self, surface: &Surface) -> Parsed<Vec<Vec4>> {
        let Some(colors) = self.attribute("COLOR_0", 3..=4)? else { return Ok(Vec::new()) };
        if surface.has_holes
            && colors.width == 4
            && self.vertices().any(|at| colors.float(at, 3) < 0.99)
        {
            self.warn("the opacity of its vertex colours is ignored, and cuts no holes");
        }
        let colors = self.vertices().map(|vertex| Vec3::from(colors.floats(vertex)));
        Ok(colors.map(|rgb| if rgb.is_finite() { rgb.extend(1.0) } else { Vec4::ONE }).collect())
    }

    fn morphs(&self) -> Parsed<Vec<Vec<Vec3>>> {
        let targets = self.primitive.targets.iter().enumerate().map(|(target, attributes)| {
            let Some(&Int(index)) = attributes.get("POSITION") else {
                return Ok(vec![Vec3::ZERO; self.used.len()]);
            };
            let offsets = self.document.accessor(index, 3..=3, limits::VERTICES);
            offsets
                .and_then(|offsets| self.points(&offsets))
                .within(|| format!("morph target {target}"))
        });
        targets.collect()
    }

    fn skin(&self) -> Parsed<Option<Skin>> {
        let mut sets = Vec::new();
        while let Some(joints) = self.attribute(&format!("JOINTS_{}", sets.len()), 4..=4)? {
            at_most(4 * (sets.len() + 1), limits::INFLUENCES, "joints a vertex")?;
            let name = format!("WEIGHTS_{}", sets.len());
            let weights = self.attribute(&name, 4..=4)?;
            sets.push((joints, weights.ok_or_else(|| format!("it has joints but no {name}"))?));
        }
        if sets.is_empty() {
            return Ok(None);
        }
        let mut skin = Skin { influences: 4 * sets.len(), ..Skin::default() };
        for vertex in self.vertices() {
            let weights = sets.iter().flat_map(|(_, weights)| weights.floats::<4>(vertex));
            check_coordinates(weights.clone())
                .within(|| format!("the weights of vertex {vertex}"))?;
            let sum: f32 = weights.clone().map(|weight| weight.max(0.0)).sum();
            for (slot, weight) in weights.enumerate() {
                // A vertex that nothing pulls on follows its first joint, rather than collapsing to the origin.
                let weight = if sum > 0.0 { weight.max(0.0) / sum } else { f32::from(slot == 0) };
                // Exporters leave anything in the slots that have no weight.
                let joint = if weight > 0.0 { sets[slot / 4].0.index(vertex, slot % 4) } else { 0 };
                if joint as usize >= limits::JOINTS {
                    return Err(format!(
                        "vertex {vertex} uses joint {joint}, past the limit of {} joints",
                        limits::JOINTS
                    ));
                }
                skin.joint_count = skin.joint_count.max(joint + 1);
                skin.joints.push(joint as u16);
                skin.weights.push(weight);
            }
        }
        Ok(Some(skin))
    }
}
