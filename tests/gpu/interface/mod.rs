//! What a host can rely on: errors, memory, frames in flight and its own buffers.
