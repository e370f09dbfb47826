//! The colours of both themes. The tones differ in lightness as well as hue, and each meaning has a shape too.

/// sRGB, with alpha not premultiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colour {
    pub r: u8,
    pub g: u8,
    pub b: u8,
    pub a: u8,
}

impl Colour {
    const fn hex(rgb: u32) -> Self {
        Self {
            r: (rgb >> 16) as u8,
            g: (rgb >> 8) as u8,
            b: rgb as u8,
            a: 255,
        }
    }

    pub fn with_opacity(self, opacity: f32) -> Self {
        Self {
            a: (opacity * 255.0) as u8,
            ..self
        }
    }

    /// `share` of the way from `self` to `other`.
    pub fn mix(self, other: Self, share: f32) -> Self {
        let channel = |a: u8, b: u8| {
            emath::lerp(f32::from(a)..=f32::from(b), share.clamp(0.0, 1.0)).round() as u8
        };
        Self {
            r: channel(self.r, other.r),
            g: channel(self.g, other.g),
            b: channel(self.b, other.b),
            a: self.a,
        }
    }
}

/// What a colour means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tone {
    /// Current or just taken; with no run on show, also selected or pointed at.
    Accent,
    /// Selected or pointed at, while a run has the accent.
    Marked,
    /// Gives way; also a warning.
    Warning,
    /// Goes first; safe.
    Good,
    /// An error, a risk, a losing move.
    Bad,
    /// Of little interest.
    Muted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Palette {
    /// Behind everything.
    pub canvas: Colour,
    /// The inside of a box, and of a panel.
    pub surface: Colour,
    /// Title bands and chips.
    pub raised: Colour,
    pub border: Colour,
    pub text: Colour,
    pub weak_text: Colour,
    /// Transitions and the rims of locations.
    pub edge: Colour,
    /// The inside of a location.
    pub location: Colour,
    /// Drawn communication arrows.
    pub arrow: Colour,
    /// The title and rim of a requirement.
    pub requirement: Colour,
    /// The frame of a host, and its links.
    pub host: Colour,
    /// The paper of a note.
    pub note: Colour,
    pub accent: Colour,
    pub warning: Colour,
    pub good: Colour,
    pub bad: Colour,
}

impl Palette {
    pub const LIGHT: Self = Self {
        canvas: Colour::hex(0xf5f6f9),
        surface: Colour::hex(0xffffff),
        raised: Colour::hex(0xedeff5),
        border: Colour::hex(0xccd1de),
        text: Colour::hex(0x11141c),
        weak_text: Colour::hex(0x545c70),
        edge: Colour::hex(0x667088),
        location: Colour::hex(0xf5f7fc),
        arrow: Colour::hex(0x3d4a73),
        requirement: Colour::hex(0x7a48b8),
        host: Colour::hex(0x1f6f96),
        note: Colour::hex(0xfff6cf),
        accent: Colour::hex(0x3f5bdb),
        warning: Colour::hex(0xb06a00),
        good: Colour::hex(0x00806c),
        bad: Colour::hex(0xc2255c),
    };

    pub const DARK: Self = Self {
        canvas: Colour::hex(0x14161c),
        surface: Colour::hex(0x1e212a),
        raised: Colour::hex(0x2a2e3b),
        border: Colour::hex(0x3e4456),
        text: Colour::hex(0xf0f2f7),
        weak_text: Colour::hex(0xa6aec2),
        edge: Colour::hex(0x8e98b0),
        location: Colour::hex(0x272b38),
        arrow: Colour::hex(0xb0bce6),
        requirement: Colour::hex(0xc3a1f2),
        host: Colour::hex(0x6cb8dc),
        note: Colour::hex(0x3a3622),
        accent: Colour::hex(0x849bff),
        warning: Colour::hex(0xf5b545),
        good: Colour::hex(0x3fd0b4),
        bad: Colour::hex(0xff7aa5),
    };

    pub fn tone(&self, tone: Tone) -> Colour {
        match tone {
            Tone::Accent => self.accent,
            Tone::Marked => self.text,
            Tone::Warning => self.warning,
            Tone::Good => self.good,
            Tone::Bad => self.bad,
            Tone::Muted => self.weak_text,
        }
    }

    /// A background on which the tone, and ordinary text, can be read.
    pub fn tint(&self, tone: Tone) -> Colour {
        self.surface.mix(self.tone(tone), 0.14)
    }

    /// The fill of a location that is shaded by `share`, from 0 to 1.
    pub fn shade(&self, share: f32) -> Colour {
        self.location.mix(self.bad, 0.55 * share)
    }
}
