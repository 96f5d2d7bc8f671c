//! Crowds: many objects that share a character's meshes and a few poses.

mod lamps;
mod spots;
mod torches;

use std::f32::consts::TAU;
use std::sync::Arc;

use glam::{Mat4, Quat, Vec3, vec3};

use crate::motion::Crowd;
use crate::random::random;
use crate::{
    Aabb, Camera, Character, Error, Lens, Material, Mesh, Object, Part, Pose, Scene, limits,
};

/// The most poses that the copies of one character share.
const POSES: usize = 64;
/// Linear colours.
const TINTS: [[f32; 3]; 12] = [
    [0.7, 0.09, 0.06],
    [0.85, 0.3, 0.05],
    [0.85, 0.58, 0.08],
    [0.2, 0.42, 0.12],
    [0.03, 0.38, 0.36],
    [0.06, 0.25, 0.65],
    [0.35, 0.55, 0.8],
    [0.3, 0.13, 0.48],
    [0.8, 0.3, 0.36],
    [0.85, 0.84, 0.8],
    [0.8, 0.74, 0.58],
    [0.06, 0.09, 0.18],
];

impl Scene {
    /// Adds characters that walk on the spot about 2 m apart, each with its own heading, size and tint. The same
    /// arguments always give the same crowd. However many there are, they share 64 poses.
    ///
    /// In an empty scene they fill a square around the origin, on a [ground](Self::add_ground), and the scene gets a
    /// camera if it has none. Otherwise they stand on its floors, and any for whom there is no room stand on a
    /// ground around it.
    pub fn add_crowd(&mut self, character: &Character, count: usize) -> Result<(), Error> {
        let room = limits::OBJECTS
            .saturating_sub(self.objects.iter().filter(|object| object.casts).count());
        if count > room {
            return Err(Error::CrowdTooLarge { count, room });
        }
        let spots = match self.bounds() {
            None => self.stage_square(count),
            Some(bounds) => self.stage_floors(bounds, count),
        };
        let members = spots.into_iter().enumerate().map(|(index, spot)| {
            let [heading, stray, size] = random(index as u64);
            // Most walk roughly towards +Z, which shows the default camera more faces than backs.
            let yaw = (heading - 0.5) * if stray < 0.35 { TAU } else { 2.2 };
            Mat4::from_scale_rotation_translation(
                Vec3::splat(0.94 + 0.12 * size),
                Quat::from_rotation_y(yaw),
                spot,
            )
        });
        self.add_members(character, members);
        Ok(())
    }

    /// Adds a [built-in figure](Character::figure) in mid-stride, which faces +Z with its feet at `position`.
    #[must_use]
    pub fn figure_at(mut self, position: Vec3) -> Self {
        self.add_members(&Character::figure(), [Mat4::from_translation(position)]);
        self
    }

    fn stage_square(&mut self, count: usize) -> Vec<Vec3> {
        let spots = spots::square(count);
        let half_side = spots.iter().map(|spot| spot.abs().max_element()).fold(0.0, f32::max);
        self.add_ground(2.0 * half_side + 400.0);
        // Just outside the front row, a little above the heads, and turned so that the rows run diagonally.
        let eye = vec3(-half_side * 0.35 - 1.5, 3.6, half_side + 5.0);
        let (fov_y, far) = (40f32.to_radians(), Some((4.0 * half_side).max(1000.0)));
        let camera = Camera::look_at(eye, eye + vec3(0.3, -0.33, -1.0), fov_y);
        self.camera
            .get_or_insert(Camera { lens: Lens::Perspective { fov_y, near: 0.1, far }, ..camera });
        spots
    }

    fn stage_floors(&mut self, bounds: Aabb, count: usize) -> Vec<Vec3> {
        let (mut spots, around) = spots::on_floors(self, bounds, count);
        if !around.is_empty() {
            let (fitting, covered) = (spots.len(), Aabb::around(around.iter().copied()));
            self.warnings.push(format!(
                "the scene's floors have room for {fitting} of the crowd of {count}; the rest stand on a ground around it"
            ));
            // A little low, so that it hides nothing of a floor at the scene's base.
            let center = covered.center() - Vec3::Y * 0.005;
            let ground = self.add_ground(covered.size().max_element() + 8.0);
            self.objects[ground].world_from_model = Mat4::from_translation(center);
            spots.extend(around);
        }
        spots
    }

    fn add_members(&mut self, character: &Character, places: impl IntoIterator<Item = Mat4>) {
        let (model, mut crowd) = (&character.0, self.take_crowd(character));
        for world_from_model in places {
            let member = crowd.members;
            if member < model.looks.len() {
                crowd.looks.push(self.add_look(&crowd, member));
            }
            if member < POSES {
                crowd.poses.push(self.poses.len());
                self.poses.push(Pose::default());
            }
            // The first members take each look and pose in turn. Doing so throughout would show as stripes.
            let [look, pose, tint] = random(1 << 32 | member as u64);
            let pick = |chance: f32, count: usize| {
                if member < count { member } else { (chance * count as f32) as usize }
            };
            let parts = Arc::clone(&crowd.looks[pick(look, crowd.looks.len())]);
            let tint = Vec3::from(TINTS[(tint * TINTS.len() as f32) as usize]);
            self.objects.push(Object {
                pose: Some(crowd.poses[pick(pose, crowd.poses.len())]),
                character: true,
                tint: Vec3::ONE.lerp(tint, model.tint_strength),
                ..Object::new(model.name.as_str(), parts, world_from_model)
            });
            crowd.members += 1;
        }
        crowd.pose(self.motion.seconds, &mut self.poses);
        self.motion.crowds.push(crowd);
    }

    /// Removes the character's crowd from the scene's list, or starts one by adding its materials.
    fn take_crowd(&mut self, character: &Character) -> Crowd {
        let (model, crowds) = (&character.0, &mut self.motion.crowds);
        if let Some(known) = crowds.iter().position(|crowd| Arc::ptr_eq(&crowd.character.0, model))
        {
            return crowds.swap_remove(known);
        }
        let (first_material, first_texture) = (self.materials.len(), self.textures.len());
        self.textures.extend_from_slice(&model.textures);
        self.materials.extend(model.materials.iter().map(|&material| Material {
            texture: material.texture.map(|texture| first_texture + texture),
            ..material
        }));
        self.files.extend_from_slice(&model.files);
        self.warnings.extend(
            model.warnings.iter().map(|warning| format!("character {:?}: {warning}", model.name)),
        );
        Crowd {
            character: character.clone(),
            first_material,
            looks: Vec::new(),
            poses: Vec::new(),
            members: 0,
        }
    }

    /// Adds the meshes that one look uses.
    fn add_look(&mut self, crowd: &Crowd, look: usize) -> Arc<[Part]> {
        let model = &crowd.character.0;
        let mut added = vec![None; model.meshes.len()];
        let parts = model.looks[look].iter().map(|part| {
            let mesh = *added[part.mesh].get_or_insert_with(|| {
                let mesh = model.meshes[part.mesh].clone();
                self.meshes.push(Mesh { material: crowd.first_material + mesh.material, ..mesh });
                self.meshes.len() - 1
            });
            Part { mesh, ..*part }
        });
        parts.collect()
    }
}
