//! Both models, through the public interface.

mod binary;
mod samples;
mod softmax;
