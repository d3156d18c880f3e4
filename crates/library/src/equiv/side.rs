use stuckat_formats::{Clock, LoadedCircuit};
use stuckat_netlist::Circuit;

/// One of the two circuits, and what messages call it.
///
/// It is made from a [`Circuit`] or a [`LoadedCircuit`]. The second lets messages use what else the file says, such
/// as its clock.
#[derive(Clone, Debug)]
pub struct Side<'a> {
    pub(super) circuit: &'a Circuit,
    pub(super) label: String,
    pub(super) loaded: Option<&'a LoadedCircuit>,
}

impl Side<'_> {
    /// What messages call the circuit, such as its file. The default is the circuit's name.
    #[must_use]
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    pub(super) fn clock(&self) -> Option<&Clock> {
        self.loaded?.clock.as_ref()
    }
}

impl<'a> From<&'a Circuit> for Side<'a> {
    fn from(circuit: &'a Circuit) -> Self {
        Self { circuit, label: circuit.name().to_owned(), loaded: None }
    }
}

impl<'a> From<&'a LoadedCircuit> for Side<'a> {
    fn from(loaded: &'a LoadedCircuit) -> Self {
        Self { loaded: Some(loaded), ..Self::from(&loaded.circuit) }
    }
}
