//! Tests of the built program and of the public library.
