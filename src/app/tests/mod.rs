//! Tests of the window, through kittest.
