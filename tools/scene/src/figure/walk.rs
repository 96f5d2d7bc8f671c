//! A walk on the spot. The feet are placed first and the legs reach for them, so they neither sink nor float.

use std::f32::consts::{PI, TAU};

use glam::{EulerRot, Mat4, Quat, Vec3, vec3};

use super::*;
use crate::Pose;

/// Two steps.
pub(crate) const CYCLE_SECONDS: f64 = 1.1;
const STRIDE_METRES: f32 = 1.3;
/// The part of the cycle for which a foot is on the ground.
const STANCE: f32 = 0.6;

/// `phase` runs from 0, when the left heel lands, to 1.
pub(crate) fn pose(phase: f32, pose: &mut Pose) {
    let (over_left, left_ahead) = (TAU * phase).sin_cos();
    // The body is lowest when the legs are furthest apart.
    let drop = 0.02 + 0.015 * (2.0 * TAU * (phase - 0.02)).cos();
    let turn = |yaw, pitch, roll| Quat::from_euler(EulerRot::YXZ, yaw, pitch, roll);
    let pelvis = Mat4::from_translation(vec3(0.014 * over_left, -drop, 0.0))
        * about(HIP.with_x(0.0), turn(-0.09 * left_ahead, 0.0, 0.025 * over_left));
    let chest = pelvis * about(WAIST, turn(0.19 * left_ahead, 0.045, -0.035 * over_left));

    let joints = &mut pose.model_from_bind;
    joints.resize(JOINTS, Mat4::IDENTITY);
    (joints[PELVIS], joints[CHEST]) = (pelvis, chest);
    joints[HEAD] = chest * about(NECK, turn(-0.08 * left_ahead, -0.02, 0.0));
    for side in Side::BOTH {
        let phase = (phase + 0.5 * side as usize as f32).fract();
        // Each arm swings against its own side's leg, and the forearm trails a little.
        let (back, trailing) = ((TAU * phase).cos(), (TAU * phase - 0.5).cos());
        let upper_arm =
            chest * about(side.point(SHOULDER), turn(0.0, 0.04 + 0.33 * back, 0.075 * side.sign()));
        joints[side.joint(UPPER_ARM)] = upper_arm;
        joints[side.joint(FOREARM)] =
            upper_arm * about(side.point(ELBOW), turn(0.0, -0.42 + 0.2 * trailing, 0.0));
        joints[side.joint(THIGH)..=side.joint(TOES)].copy_from_slice(&leg(side, &pelvis, phase));
    }
}

fn about(pivot: Vec3, rotation: Quat) -> Mat4 {
    carry(pivot, pivot, rotation)
}

/// Turns about `from`, and takes that point to `to`.
fn carry(from: Vec3, to: Vec3, rotation: Quat) -> Mat4 {
    Mat4::from_rotation_translation(rotation, to - rotation * from)
}

/// The thigh, shin, foot and toes.
fn leg(side: Side, pelvis: &Mat4, phase: f32) -> [Mat4; 4] {
    let (ankle, pitch) = if phase < STANCE { planted(phase) } else { swinging(phase) };
    let (hip, ankle) = (pelvis.transform_point3(side.point(HIP)), side.point(ankle));
    // The thigh and the shin are equally long, so the knee is straight out from the middle of hip and ankle.
    let bend = ((HIP.y - KNEE.y).powi(2) - hip.distance_squared(ankle) * 0.25).max(0.0).sqrt();
    let knee = hip.midpoint(ankle) + (ankle - hip).cross(Vec3::X).normalize() * bend;
    let bone = |bind: Vec3, from: Vec3, to: Vec3| {
        carry(side.point(bind), from, Quat::from_rotation_arc(Vec3::NEG_Y, (to - from).normalize()))
    };
    let foot = carry(side.point(ANKLE), ankle, Quat::from_rotation_x(pitch));
    // The toes stay level while the heel rises, and straighten in the air.
    let flex = -pitch.max(0.0) * (1.0 - ease(STANCE + 0.05, 0.9, phase));
    let toes = foot * about(side.point(BALL), Quat::from_rotation_x(flex));
    [bone(HIP, hip, knee), bone(KNEE, knee, ankle), foot, toes]
}

/// The left ankle and how far the foot points down, as it rolls from its heel to its ball.
fn planted(phase: f32) -> (Vec3, f32) {
    let heel_rise = ((phase - 0.3) / (STANCE - 0.3)).max(0.0);
    let pitch = 0.9 * heel_rise * heel_rise - 0.3 * (1.0 - ease(-0.03, 0.11, phase));
    let roll = about(if pitch < 0.0 { HEEL } else { BALL }, Quat::from_rotation_x(pitch));
    (roll.transform_point3(ANKLE) + Vec3::Z * (0.31 - STRIDE_METRES * phase), pitch)
}

fn swinging(phase: f32) -> (Vec3, f32) {
    let ((from, from_pitch), (to, to_pitch)) = (planted(STANCE), planted(0.0));
    let t = (phase - STANCE) / (1.0 - STANCE);
    // The foot leaves and lands moving backwards, as the ground does.
    let with_ground = -0.6 * STRIDE_METRES * (1.0 - STANCE) * t * (1.0 - t) * (1.0 - 2.0 * t);
    let lift = 0.07 * (PI * t).sin() * (1.0 - t);
    let pitch = from_pitch + (to_pitch - from_pitch) * ease(0.05, 0.95, t);
    (from.lerp(to, ease(0.0, 1.0, t)) + vec3(0.0, lift, with_ground), pitch)
}
