//! x
#![allow(dead_code)]
mod error;mod input;mod scene;mod render;mod compare;
