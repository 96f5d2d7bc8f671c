//! The scene as the library sees it.

use std::collections::HashMap;

use antumbra::{
    CasterDesc, CasterId, Matrix, MeshDesc, MeshId, Method, Plane, PoseId, Shadows, Technique,
    TextureDesc, TextureId,
};
use antumbra_scene::{Mesh, Object, Scene};
use bytemuck::cast_slice;

use super::holes::Holes;
use super::textures::address_mode;
use crate::Result;

/// The library's handles for a scene's objects and poses.
pub(super) struct Casters {
    /// For each object. One that only receives has none.
    pub(super) of_object: Vec<Option<CasterId>>,
    /// For each of the scene's poses that a caster uses.
    poses: Vec<Option<PoseId>>,
    scenery_casts: bool,
}

impl Casters {
    pub(super) fn new(shadows: &mut Shadows, scene: &Scene) -> Result<Self> {
        let mut adder = Adder {
            shadows,
            scene,
            meshes: HashMap::new(),
            textures: HashMap::new(),
            poses: vec![None; scene.poses.len()],
        };
        let of_object =
            scene.objects.iter().map(|object| adder.caster(object)).collect::<Result<_>>()?;
        Ok(Self { of_object, poses: adder.poses, scenery_casts: true })
    }

    /// Each object that casts, with its caster.
    pub(super) fn iter<'a>(
        &self,
        scene: &'a Scene,
    ) -> impl Iterator<Item = (&'a Object, CasterId)> {
        scene
            .objects
            .iter()
            .zip(&self.of_object)
            .filter_map(|(object, &caster)| Some((object, caster?)))
    }

    /// Gives the library every pose and transform.
    pub(super) fn update(
        &mut self,
        shadows: &mut Shadows,
        scene: &Scene,
        technique: Technique,
    ) -> Result<()> {
        for (pose, &id) in scene.poses.iter().zip(&self.poses) {
            let Some(id) = id else { continue };
            shadows.set_pose(id, cast_slice(&pose.model_from_bind))?;
            shadows.set_morph_weights(id, &pose.morph_weights)?;
        }
        let (ids, transforms): (Vec<_>, Vec<Matrix>) = self
            .iter(scene)
            .map(|(object, id)| (id, object.world_from_model.to_cols_array_2d()))
            .unzip();
        shadows.set_transforms(&ids, &transforms)?;

        // These two have no depth, so scenery that cast could not receive.
        let scenery_casts = !matches!(technique, Technique::Projector | Technique::Planar);
        if scenery_casts != self.scenery_casts {
            let method = if scenery_casts { Method::FromView } else { Method::Off };
            for (_, id) in self.iter(scene).filter(|(object, _)| !object.character) {
                shadows.set_method(id, method)?;
            }
            self.scenery_casts = scenery_casts;
        }
        Ok(())
    }

    pub(super) fn find_floors(&self, shadows: &mut Shadows, scene: &Scene) -> Result<()> {
        let objects = scene.objects.iter().zip(&self.of_object).zip(scene.object_bounds());
        let (ids, middles): (Vec<_>, Vec<_>) = objects
            .filter_map(|((object, id), bounds)| {
                Some((id.filter(|_| object.character)?, bounds.center()))
            })
            .unzip();
        for (id, floor) in ids.into_iter().zip(scene.floors_below(&middles)) {
            if let Some((point, normal)) = floor {
                shadows.set_plane(id, Plane::new(point.to_array(), normal.to_array()))?;
            }
        }
        Ok(())
    }
}

/// Adds each mesh, texture and pose when a caster first needs it.
struct Adder<'a> {
    shadows: &'a mut Shadows,
    scene: &'a Scene,
    meshes: HashMap<usize, Option<MeshId>>,
    textures: HashMap<usize, TextureId>,
    poses: Vec<Option<PoseId>>,
}

impl Adder<'_> {
    fn caster(&mut self, object: &Object) -> Result<Option<CasterId>> {
        let mut parts = Vec::new();
        for part in object.parts.iter().filter(|_| object.casts) {
            let Some(mesh) = self.mesh(part.mesh)? else { continue };
            let mut added = antumbra::Part::new(mesh);
            if object.pose.is_some() {
                added = part.first_joint.map_or(added, |first| added.first_joint(first));
                added = part.first_weight.map_or(added, |first| added.first_weight(first));
            }
            parts.push(added);
        }
        if parts.is_empty() {
            return Ok(None);
        }
        let mut desc =
            CasterDesc::from_parts(&parts).transform(object.world_from_model.to_cols_array_2d());
        if let Some(pose) = object.pose {
            desc = desc.pose(self.pose(pose)?);
        }
        Ok(Some(self.shadows.add_caster(&desc)?))
    }

    fn mesh(&mut self, index: usize) -> Result<Option<MeshId>> {
        if let Some(&known) = self.meshes.get(&index) {
            return Ok(known);
        }
        let id = self.add_mesh(&self.scene.meshes[index])?;
        self.meshes.insert(index, id);
        Ok(id)
    }

    fn add_mesh(&mut self, mesh: &Mesh) -> Result<Option<MeshId>> {
        let morphs: Vec<&[[f32; 3]]> =
            mesh.morphs.iter().map(|offsets| cast_slice(offsets)).collect();
        let mut desc = MeshDesc::new(cast_slice(&mesh.positions), &mesh.indices)
            .name(&mesh.name)
            .morph_targets(&morphs);
        if let Some(skin) = &mesh.skin {
            desc = desc.skin(&skin.joints, &skin.weights);
        }
        match Holes::of(mesh, self.scene) {
            Holes::Nowhere => {}
            Holes::Everywhere => return Ok(None),
            Holes::Below { texture, cutoff } => {
                desc = desc.cutout(cast_slice(&mesh.uvs), self.texture(texture)?, cutoff)
            }
        }
        Ok(Some(self.shadows.add_mesh(&desc)?))
    }

    fn texture(&mut self, index: usize) -> Result<TextureId> {
        if let Some(&known) = self.textures.get(&index) {
            return Ok(known);
        }
        let texture = &self.scene.textures[index];
        let alpha: Vec<u8> = texture.rgba.chunks_exact(4).map(|texel| texel[3]).collect();
        let desc = TextureDesc::new(texture.width, texture.height, &alpha)
            .wrap(texture.wrap.map(address_mode))
            .nearest(texture.nearest);
        let id = self.shadows.add_texture(&desc)?;
        self.textures.insert(index, id);
        Ok(id)
    }

    fn pose(&mut self, index: usize) -> Result<PoseId> {
        if let Some(known) = self.poses[index] {
            return Ok(known);
        }
        let pose = &self.scene.poses[index];
        let id = self
            .shadows
            .add_pose(pose.model_from_bind.len() as u32, pose.morph_weights.len() as u32)?;
        self.poses[index] = Some(id);
        Ok(id)
    }
}
