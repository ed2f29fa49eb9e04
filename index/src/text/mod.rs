//! The text analyser.
