//! Day and night, and which lamp is meant.

use antumbra_scene::{Camera, Light, Motion, Scene};
use anyhow::Result;
use glam::{UVec2, Vec2, Vec3};

use crate::args::SceneArgs;

/// How near a click must be to a bulb, as a share of the picture's height.
const BULB_REACH: f32 = 0.015;

/// A scene's lights before the options chose among them, so that a change needs no new scene.
pub struct OwnLights {
    lights: Vec<Light>,
    sun: Option<Vec3>,
    motion: Motion,
}

impl OwnLights {
    /// The scene that the options describe, and the lights that it came with.
    pub fn load(options: &SceneArgs) -> Result<(Scene, Self)> {
        let mut own = Self { lights: Vec::new(), sun: None, motion: Motion::default() };
        let scene = options.load_seeing(|scene| {
            own =
                Self { lights: scene.lights.clone(), sun: scene.sun, motion: scene.motion.clone() };
        })?;
        Ok((scene, own))
    }

    /// Gives the scene the lights that these options would have loaded it with. If that fails, it
    /// keeps those that it has.
    pub fn relight(&self, scene: &mut Scene, options: &SceneArgs) -> Result<()> {
        let before = (scene.lights.clone(), scene.sun, scene.motion.clone());
        (scene.lights, scene.sun, scene.motion) =
            (self.lights.clone(), self.sun, self.motion.clone());
        // Lamps are spread over the crowd's first pose.
        scene.set_time(0.0);
        options
            .choose_lights(scene)
            .inspect_err(|_| (scene.lights, scene.sun, scene.motion) = before)
    }
}

/// The lights that reach an object, as far as three points of its box tell, nearest first. The
/// frame's own sun is not among them.
pub fn reaching(scene: &Scene, object: usize) -> Vec<usize> {
    let Some(&bounds) = scene.object_bounds().get(object) else { return Vec::new() };
    let reaches = |light: &Light| {
        let nearest = light.position.max(bounds.min).min(bounds.max);
        let aimed = (light.position + light.direction * light.position.distance(nearest))
            .max(bounds.min)
            .min(bounds.max);
        [bounds.center(), nearest, aimed].into_iter().any(|point| light.reaches(point))
    };
    let mut lights: Vec<_> = others(scene).filter(|&light| reaches(&scene.lights[light])).collect();
    let distance = |&light: &usize| match &scene.lights[light] {
        lamp if lamp.is_lamp() => lamp.position.distance(bounds.center()),
        _ => f32::INFINITY,
    };
    lights.sort_by(|one, other| distance(one).total_cmp(&distance(other)));
    lights
}

/// All lights but the frame's own sun.
pub fn others(scene: &Scene) -> impl Iterator<Item = usize> {
    let own = scene.first_sun();
    (0..scene.lights.len()).filter(move |&light| Some(light) != own)
}

/// The lamp whose bulb is at a pixel or just beside it, whatever stands in front.
pub fn bulb_at(scene: &Scene, camera: &Camera, pixel: [u32; 2], size: [u32; 2]) -> Option<usize> {
    let size = UVec2::from(size).as_vec2();
    let clip_from_offset =
        camera.clip_from_view(size.x / size.y) * camera.view_from_world_at(camera.position);
    let miss = |(index, lamp): (usize, &Light)| {
        let clip =
            clip_from_offset * (lamp.position.as_dvec3() - camera.position).as_vec3().extend(1.0);
        let bulb = (Vec2::new(clip.x, clip.y) / clip.w * 0.5 + 0.5) * size;
        let pixels = bulb.distance(UVec2::from(pixel).as_vec2() + 0.5);
        let is_near = pixels <= (BULB_REACH * size.y).max(3.0);
        (lamp.is_lamp() && !lamp.is_out() && clip.z > 0.0 && is_near).then_some((index, pixels))
    };
    let near = scene.lights.iter().enumerate().filter_map(miss);
    near.min_by(|one, other| one.1.total_cmp(&other.1)).map(|(index, _)| index)
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, vec3};

    use super::*;

    #[test]
    fn a_click_finds_the_bulb_on_its_ray_and_none_behind_the_camera() {
        let camera = Camera::look_at(DVec3::new(2.0, 3.0, 9.0), DVec3::ZERO, 0.9);
        let (pixel, size) = ([500, 90], [640, 360]);
        let along = |metres| camera.position.as_vec3() + camera.ray(pixel, size).direction * metres;
        let lamps = [along(-5.0), along(5.0) + Vec3::X, along(7.0)].map(|at| Light::point(at, 4.0));
        let scene = Scene { lights: lamps.into(), ..Scene::default() };
        assert_eq!(bulb_at(&scene, &camera, [502, 91], size), Some(2));
        assert_eq!(bulb_at(&scene, &camera, [500, 270], size), None);
    }

    #[test]
    fn an_objects_lights_are_those_that_reach_it_from_near_to_far() {
        let scene = Scene::ground()
            .box_at(Vec3::Y, Vec3::ONE)
            .lit_by(Light::sun(Vec3::NEG_Y))
            .lit_by(Light::sun(Vec3::NEG_ONE))
            .lit_by(Light::point(vec3(4.0, 1.0, 0.0), 5.0))
            .lit_by(Light::point(vec3(9.0, 1.0, 0.0), 5.0))
            .lit_by(Light::spot(vec3(0.0, 3.0, 0.0), Vec3::Y, 0.5, 5.0))
            .lit_by(Light::spot(vec3(0.0, 3.0, 0.0), Vec3::NEG_Y, 0.5, 5.0));
        assert_eq!(reaching(&scene, 1), [5, 2, 1]);
    }
}
