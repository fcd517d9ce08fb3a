//! SCIP's parameters: the engine's own, a problem's tuning and the user's.

use std::ffi::CString;

use russcip::ffi;

use super::instance::Instance;
use crate::search::Search;
use crate::{Depth, Error};

/// A problem's choices for its tree search.
#[derive(Debug, Clone)]
pub(crate) struct Tuning {
    pub depth: Depth,
    pub lean: bool,
    pub dense: bool,
    pub zero_half: bool,
    pub params: Vec<(String, String)>,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            depth: Depth::All,
            lean: false,
            dense: false,
            zero_half: false,
            params: Vec::new(),
        }
    }
}

/// These reason from the rows that SCIP can see, and so would be wrong with lazy cuts.
const BLIND_TO_LAZY_CUTS: [(&str, &str); 4] = [
    ("misc/usesymmetry", "0"),
    ("constraints/components/maxprerounds", "0"),
    ("constraints/components/propfreq", "-1"),
    ("misc/allowstrongdualreds", "false"),
];

/// With the dense relaxation, SCIP must solve no LP and keep the variables as they are, whatever
/// the user sets.
const DENSE_ESSENTIALS: [(&str, &str); 4] = [
    ("lp/solvefreq", "-1"),
    ("presolving/maxrounds", "0"),
    ("misc/allowweakdualreds", "false"),
    ("conflict/enable", "false"),
];

/// What else suits the dense relaxation.
const DENSE_TUNING: [(&str, &str); 7] = [
    ("propagating/maxrounds", "0"),
    ("propagating/maxroundsroot", "0"),
    ("timing/statistictiming", "false"),
    ("misc/calcintegral", "false"),
    ("nodeselection/bfs/stdpriority", "1000000"),
    // A child starts from its parent's basis for free, so each dive goes on to its end.
    ("nodeselection/bfs/maxplungequot", "1"),
    ("nodeselection/bfs/maxplungedepth", "1000"),
];

pub(crate) fn validate_parameters(params: &[(String, String)]) -> Result<(), Error> {
    if params.is_empty() {
        return Ok(());
    }
    let instance = Instance::new(true)?;
    params
        .iter()
        .try_for_each(|(name, value)| instance.set(name, value))
}

impl Instance {
    pub fn configure(&self, search: &Search, tuning: &Tuning) -> Result<(), Error> {
        let scip = self.raw();
        let settings = search.settings;
        self.set("display/verblevel", "0")?;
        self.set("misc/catchctrlc", "false")?;
        // In SCIP 10.0 this presolver can cut off the optimum when rows have fractional coefficients.
        self.set_if_known("constraints/linear/simplifyinequalities", "false")?;
        self.set(
            "randomization/randomseedshift",
            &(settings.seed % (1 << 30)).to_string(),
        )?;
        if tuning.dense {
            DENSE_TUNING
                .iter()
                .try_for_each(|(name, value)| self.set(name, value))?;
        }
        if tuning.lean && self.has_plugins {
            let off = ffi::SCIP_ParamSetting_SCIP_PARAMSETTING_OFF;
            call!(SCIPsetSeparating(scip, off, 1))?;
            call!(SCIPsetHeuristics(scip, off, 1))?;
            self.set("conflict/enable", "false")?;
            if tuning.zero_half {
                self.set("separating/zerohalf/freq", "0")?;
            }
        }
        if search.has_separator() {
            // A restart would forget the depth of the nodes, and most cuts.
            self.set("presolving/maxrestarts", "0")?;
            self.set_if_known("estimation/restarts/restartpolicy", "n")?;
        }
        for (name, value) in tuning.params.iter().chain(&settings.scip_params) {
            self.set(name, value)?;
        }
        if search.has_separator() {
            BLIND_TO_LAZY_CUTS
                .iter()
                .try_for_each(|(name, value)| self.set_if_known(name, value))?;
        }
        if tuning.dense {
            DENSE_ESSENTIALS
                .iter()
                .try_for_each(|(name, value)| self.set(name, value))?;
        }
        // The watchdog enforces the limit too, but only this reaches SCIP's inner solvers.
        if let Some(time) = settings.limits.remaining() {
            self.set(
                "limits/time",
                &time.as_secs_f64().min(super::INFINITY).to_string(),
            )?;
        }
        Ok(())
    }

    /// Sets a parameter of a plug-in that the instance may lack.
    fn set_if_known(&self, name: &str, value: &str) -> Result<(), Error> {
        self.set(name, value)
            .or_else(|error| if self.has_plugins { Err(error) } else { Ok(()) })
    }

    /// Sets a parameter of any type from its text.
    pub fn set(&self, name: &str, value: &str) -> Result<(), Error> {
        let scip = self.raw();
        let refuse = |cause: String| Error::Parameter {
            name: name.into(),
            cause,
        };
        let unknown = || refuse("SCIP has no parameter of this name".into());
        let not = |what: &str| refuse(format!("`{value}` is not {what}"));
        let key = CString::new(name).map_err(|_| unknown())?;
        let key = key.as_ptr();
        // SAFETY: the instance is live, and the name ends in NUL.
        let param = unsafe { ffi::SCIPgetParam(scip, key) };
        if param.is_null() {
            return Err(unknown());
        }
        // SAFETY: the parameter exists, and each getter is used on its own type only.
        macro_rules! ranged {
            ($kind:ty, $min:ident, $max:ident, $what:literal) => {{
                let (min, max) = unsafe { (ffi::$min(param), ffi::$max(param)) };
                let parsed = value
                    .parse::<$kind>()
                    .ok()
                    .filter(|x| (min..=max).contains(x));
                parsed.ok_or_else(|| not(&format!("{} from {min:?} to {max:?}", $what)))?
            }};
        }
        // SAFETY: as above.
        let result = match unsafe { ffi::SCIPparamGetType(param) } {
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_BOOL => {
                let flag = match value.to_ascii_lowercase().as_str() {
                    "true" | "1" => 1,
                    "false" | "0" => 0,
                    _ => return Err(not("true or false")),
                };
                call!(SCIPsetBoolParam(scip, key, flag))
            }
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_INT => {
                let x = ranged!(
                    i32,
                    SCIPparamGetIntMin,
                    SCIPparamGetIntMax,
                    "a whole number"
                );
                call!(SCIPsetIntParam(scip, key, x))
            }
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_LONGINT => {
                let x = ranged!(
                    i64,
                    SCIPparamGetLongintMin,
                    SCIPparamGetLongintMax,
                    "a whole number"
                );
                call!(SCIPsetLongintParam(scip, key, x))
            }
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_REAL => {
                let x = ranged!(f64, SCIPparamGetRealMin, SCIPparamGetRealMax, "a number");
                call!(SCIPsetRealParam(scip, key, x))
            }
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_CHAR => {
                let &[letter] = value.as_bytes() else {
                    return Err(not("a single letter"));
                };
                call!(SCIPsetCharParam(scip, key, letter as _))
            }
            _ => {
                let text = CString::new(value).map_err(|_| not("text"))?;
                call!(SCIPsetStringParam(scip, key, text.as_ptr()))
            }
        };
        result.map_err(|_| not("a value that SCIP accepts"))
    }
}
