//! The services that make labels and take them apart.

use gp2_rt::{Exhausted, Label};

use super::services::{Answer, services};
use super::{Context, Frame, Service, Status};
use crate::Error;

services! {
    WIDE_INTEGER = wide_integer(value: i64);
    CONCAT = concat(count: usize);
    JOIN = join(count: usize);
    SUBLIST = sublist(list: Label, start: usize, end: usize);
    SUBSTRING = substring(string: Label, start: usize, end: usize);

}

impl Context<'_, '_> {
    /// Labels are collected at a poll, where generated code holds none of its own.
    #[inline]
    fn made(&mut self, label: Result<Label, Exhausted>) -> Result<Label, Error> {
        if self.graph.labels.collection_is_due() {
            self.frame.refuel(-1);
        }
        Ok(label?)
    }

    fn wide_integer(&mut self, value: i64) -> Result<Label, Error> {
        let label = self.graph.labels.int(value);
        self.made(label)
    }

    #[inline]
    fn concat(&mut self, count: usize) -> Result<Label, Error> {
        let label = self.graph.labels.concat(&self.frame.labels[..count]);
        self.made(label)
    }

    fn join(&mut self, count: usize) -> Result<Label, Error> {
        let label = self.graph.labels.join(&self.frame.labels[..count]);
        self.made(label)
    }

    fn sublist(&mut self, list: Label, start: usize, end: usize) -> Result<Label, Error> {
        let label = self.graph.labels.sublist(list, start..end);
        self.made(label)
    }

    fn substring(&mut self, string: Label, start: usize, end: usize) -> Result<Label, Error> {
        let label = self.graph.labels.substring(string, start..end);
        self.made(label)
    }
}
