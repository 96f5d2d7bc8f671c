//! Scenes for Antumbra's tools and tests.
