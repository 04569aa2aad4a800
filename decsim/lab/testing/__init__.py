"""Tests of microcode: test files, their coverage, and the marking of many submissions."""
