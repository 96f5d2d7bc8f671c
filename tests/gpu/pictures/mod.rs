//! Shadows against ray tracing.
