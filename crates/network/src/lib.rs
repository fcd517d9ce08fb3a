//! Networks: nodes, links and demands. This crate knows no solver.
