//! Gives each of a ticket's images its role, or the reason why it has none.

use std::{collections::HashMap, sync::Arc};

use image::RgbaImage;

use super::{
    dropped::File,
    pairing::Row,
    roles::{Role, likeness_to_capture},
};
use crate::{
    check::{
        Evidence, Identity, Model, Staged, Trial,
        identity::{self, Kinship},
    },
    error::{InFile, Origin, Result},
    input::picture::{self, Picture},
};

/// What having every mark in place adds to an image's likeness. It decides between two photos, and is too little to put a
/// screenshot of Hub before a faulty capture.
const FOR_MARKS: f64 = 0.2;

#[derive(Clone)]
pub struct Image {
    pub origin: Origin,
    pub pixels: Arc<RgbaImage>,
    is_turned_in_browser: bool,
}

impl Image {
    fn new(origin: Origin, Picture { pixels, is_turned_in_browser }: Picture) -> Self {
        Self { origin, pixels: Arc::new(pixels), is_turned_in_browser }
    }

    pub fn read(file: &File) -> Result<Self> {
        Ok(Self::new(Origin::File(file.name.clone().into()), Picture::decode(&file.bytes).in_file(&file.name)?))
    }

    /// The capture that a row holds, if it does.
    pub fn in_record(row: &Row, origin: &Origin) -> Result<Option<Self>, String> {
        let inside = row.json.as_deref().map_or(Ok(None), picture::in_record)?;
        let picture = inside.map(|(key, bytes)| Picture::decode(&bytes).map_err(|cause| format!("{key} {cause}")));
        Ok(picture.transpose()?.map(|picture| Self::new(origin.clone(), picture)))
    }

    /// With this as the capture.
    pub fn as_evidence(&self, record: &Origin) -> Evidence {
        let mut evidence = Evidence::new(record.clone(), self.origin.clone(), Arc::clone(&self.pixels));
        evidence.is_turned_in_browser = self.is_turned_in_browser;
        evidence
    }

    fn staged(&self, model: &Model) -> Option<(Evidence, Staged)> {
        let evidence = Some(self.as_evidence(&self.origin)).filter(|it| it.require_measurable().is_ok())?;
        let staged = Staged::new(model.clone(), &evidence).ok()?;
        Some((evidence, staged))
    }

    /// The share of a record's marks that it has in place.
    fn fit(&self, model: &Model) -> f64 {
        let Some(trial) = self.staged(model).map(|(_, staged)| Trial::of_geometry(staged)) else { return 0.0 };
        let readings = &trial.marks.readings;
        let is_in_place = |&mark: &usize| readings[mark].offset_px().is_some() && !trial.mark_fails(mark);
        (0..readings.len()).filter(is_in_place).count() as f64 / readings.len().max(1) as f64
    }
}

/// An image, with the role that the user chose for it and the one that its name has in a case's folder.
pub struct Unsorted {
    pub file: usize,
    pub image: Image,
    pub chosen: Option<Role>,
    pub named: Option<Role>,
}

#[derive(Default)]
pub struct Cast {
    /// Each with its file.
    pub parts: HashMap<Role, (usize, Image)>,
    /// Why each other file is not used, in words that follow "It".
    pub left_out: HashMap<usize, &'static str>,
}

impl Cast {
    /// A choice comes first, then a name, and then the content. Names count only beside a `record.*`, and not where they
    /// conflict with the size that the record gives. `inside` is a capture that the record holds.
    pub fn new(mut left: Vec<Unsorted>, model: &Model, is_case_folder: bool, inside: Option<&Image>) -> Self {
        let mut cast = Self::default();
        let is_sized = |it: &&Unsorted| identity::has_stated_size(&it.image.pixels, &model.record);
        let sized: Vec<Option<Role>> = left.iter().filter(is_sized).map(|it| it.named).collect();
        let trusts_names = is_case_folder && (sized.is_empty() || sized.contains(&Some(Role::Capture)));
        let is_trusted = |role: &Role| trusts_names || matches!(role, Role::Texture | Role::Chart);
        left.retain(|it| !it.chosen.is_some_and(|role| cast.give(it, role)));
        left.retain(|it| !it.named.filter(is_trusted).is_some_and(|role| cast.give(it, role)));
        if let Some(best) =
            likeliest_capture(&left, model, inside).filter(|&best| cast.give(&left[best], Role::Capture))
        {
            left.remove(best);
        }
        let capture = cast.parts.get(&Role::Capture).map(|(_, image)| image).or(inside);
        let mut case = capture.filter(|_| !left.is_empty()).and_then(|capture| capture.staged(model));
        if let Some(((evidence, _), (_, chart))) = case.as_mut().zip(cast.parts.get(&Role::Chart)) {
            evidence.chart = Some(Arc::clone(&chart.pixels)).filter(|it| it.dimensions() == evidence.file.dimensions());
        }
        for it in left {
            let is_measurable = it.image.as_evidence(&it.image.origin).require_measurable().is_ok();
            let kinship = |(evidence, staged): &(Evidence, Staged)| {
                if is_measurable { Kinship::of(&it.image.pixels, evidence, staged) } else { Kinship::Stranger }
            };
            // With no capture yet, only a page is left.
            let why = match case.as_ref().map_or(Kinship::Hub, kinship) {
                Kinship::Hub if cast.give(&it, Role::Hub) => continue,
                Kinship::Hub => "is a second screenshot of Hub, and one is checked at a time",
                Kinship::Copy => "is a copy of the capture",
                Kinship::Inset => "looks like a phone's screenshot of the capture",
                Kinship::Stranger => "does not show this ticket's core",
            };
            cast.left_out.insert(it.file, why);
        }
        cast
    }

    /// False if another image has that role.
    fn give(&mut self, it: &Unsorted, role: Role) -> bool {
        !self.parts.contains_key(&role) && self.parts.insert(role, (it.file, it.image.clone())).is_none()
    }
}

/// Beside a record that holds its capture, only an image of that size can take its place.
fn likeliest_capture(images: &[Unsorted], model: &Model, inside: Option<&Image>) -> Option<usize> {
    let may_be = |&index: &usize| {
        let image = &images[index].image;
        // An app's own picture may look like a page, but then it has its marks in place.
        inside.is_none_or(|inside| inside.pixels.dimensions() == image.pixels.dimensions())
            && (identity::by_looks(&image.pixels, &model.record) != Identity::Page
                || image
                    .staged(model)
                    .is_none_or(|(evidence, staged)| Trial::of_geometry(staged).identify(&evidence).is_none()))
    };
    let likeness = |index: usize| {
        let image = &images[index].image;
        let fit = if images.len() > 1 { image.fit(model) } else { 0.0 };
        // A copy is never larger than its original.
        ((likeness_to_capture(&image.pixels, &model.record) + FOR_MARKS * fit, image.pixels.len()), index)
    };
    let ranked = (0..images.len()).rev().filter(may_be).map(likeness);
    ranked.max_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))).map(|(_, index)| index)
}
