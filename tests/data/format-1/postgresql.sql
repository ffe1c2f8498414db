CREATE TABLE public.activation (
    id integer NOT NULL,
    revision_id integer NOT NULL,
    activated_at character varying NOT NULL
);
CREATE SEQUENCE public.activation_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.activation_id_seq OWNED BY public.activation.id;
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.band (
    id integer NOT NULL,
    table_id integer NOT NULL,
    low_mhz double precision NOT NULL,
    high_mhz double precision NOT NULL,
    from_mhz double precision NOT NULL,
    to_mhz double precision NOT NULL,
    brief double precision,
    e_coefficient double precision,
    e_exponent double precision,
    h_coefficient double precision,
    h_exponent double precision,
    b_coefficient double precision,
    b_exponent double precision,
    s_coefficient double precision,
    s_exponent double precision,
    minutes_coefficient double precision,
    minutes_exponent double precision,
    excludes character varying,
    note character varying,
    e character varying,
    h character varying,
    b character varying,
    s character varying,
    minutes character varying,
    amplitude boolean NOT NULL
);
CREATE SEQUENCE public.band_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.band_id_seq OWNED BY public.band.id;
CREATE TABLE public.edition (
    id integer NOT NULL,
    regime_id integer NOT NULL,
    name character varying NOT NULL
);
CREATE TABLE public.regime (
    id integer NOT NULL,
    name character varying NOT NULL
);
CREATE TABLE public.revision (
    id integer NOT NULL,
    edition_id integer NOT NULL,
    hash character varying NOT NULL,
    stored_at character varying NOT NULL,
    title character varying NOT NULL,
    effective character varying NOT NULL,
    name character varying,
    authority character varying,
    note character varying,
    starts date NOT NULL,
    checked date NOT NULL,
    lapses date,
    ends date,
    transition_until date
);
CREATE VIEW public.current_revision AS
 SELECT r.id,
    e.regime_id,
    g.name AS regime,
    e.name AS edition,
    r.hash,
    r.starts,
    r.lapses
   FROM (((public.activation a
     JOIN public.revision r ON ((r.id = a.revision_id)))
     JOIN public.edition e ON ((e.id = r.edition_id)))
     JOIN public.regime g ON ((g.id = e.regime_id)))
  WHERE (a.id IN ( SELECT max(x.id) AS max
           FROM (public.activation x
             JOIN public.revision y ON ((y.id = x.revision_id)))
          GROUP BY y.edition_id));
CREATE TABLE public.limit_table (
    id integer NOT NULL,
    revision_id integer NOT NULL,
    tier character varying NOT NULL,
    kind character varying NOT NULL,
    citation character varying NOT NULL,
    evidence character varying NOT NULL,
    s_unit character varying NOT NULL,
    edges character varying,
    governs character varying,
    sum character varying,
    sum_governs character varying,
    sum_evidence character varying,
    selector character varying,
    case_name character varying,
    note character varying,
    adopted_from character varying,
    sum_only boolean NOT NULL
);
CREATE VIEW public.current_limit AS
 SELECT r.regime,
    r.edition,
    r.hash,
    r.starts AS in_force_from,
    COALESCE(
        CASE
            WHEN (r.lapses < r.replaced) THEN r.lapses
            ELSE NULL::date
        END, r.replaced, r.lapses, '9999-12-31'::date) AS in_force_before,
    t.tier,
    t.kind,
    t.case_name,
    t.citation,
    t.evidence,
    b.from_mhz,
    b.to_mhz,
    b.amplitude,
    b.e,
    b.h,
    b.b,
    b.s,
    b.minutes,
    b.e_coefficient,
    b.e_exponent,
    b.h_coefficient,
    b.h_exponent,
    b.b_coefficient,
    b.b_exponent,
    b.s_coefficient,
    b.s_exponent,
    b.minutes_coefficient,
    b.minutes_exponent
   FROM ((( SELECT c.id,
            c.regime_id,
            c.regime,
            c.edition,
            c.hash,
            c.starts,
            c.lapses,
            ( SELECT min(n.starts) AS min
                   FROM public.current_revision n
                  WHERE ((n.regime_id = c.regime_id) AND (n.starts > c.starts))) AS replaced
           FROM public.current_revision c) r
     JOIN public.limit_table t ON ((t.revision_id = r.id)))
     JOIN public.band b ON ((b.table_id = t.id)))
  WHERE (NOT t.sum_only);
CREATE SEQUENCE public.edition_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.edition_id_seq OWNED BY public.edition.id;
CREATE TABLE public.evaluation (
    id integer NOT NULL,
    saved_at character varying NOT NULL,
    name character varying NOT NULL,
    program_version character varying NOT NULL,
    verdict character varying,
    rules_on date NOT NULL,
    inputs json NOT NULL,
    results json NOT NULL
);
CREATE SEQUENCE public.evaluation_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.evaluation_id_seq OWNED BY public.evaluation.id;
CREATE TABLE public.evaluation_revision (
    evaluation_id integer NOT NULL,
    revision_id integer NOT NULL
);
CREATE SEQUENCE public.limit_table_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.limit_table_id_seq OWNED BY public.limit_table.id;
CREATE SEQUENCE public.regime_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.regime_id_seq OWNED BY public.regime.id;
CREATE TABLE public.revision_detail (
    revision_id integer NOT NULL,
    key character varying NOT NULL,
    content json NOT NULL
);
CREATE SEQUENCE public.revision_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.revision_id_seq OWNED BY public.revision.id;
ALTER TABLE ONLY public.activation ALTER COLUMN id SET DEFAULT nextval('public.activation_id_seq'::regclass);
ALTER TABLE ONLY public.band ALTER COLUMN id SET DEFAULT nextval('public.band_id_seq'::regclass);
ALTER TABLE ONLY public.edition ALTER COLUMN id SET DEFAULT nextval('public.edition_id_seq'::regclass);
ALTER TABLE ONLY public.evaluation ALTER COLUMN id SET DEFAULT nextval('public.evaluation_id_seq'::regclass);
ALTER TABLE ONLY public.limit_table ALTER COLUMN id SET DEFAULT nextval('public.limit_table_id_seq'::regclass);
ALTER TABLE ONLY public.regime ALTER COLUMN id SET DEFAULT nextval('public.regime_id_seq'::regclass);
ALTER TABLE ONLY public.revision ALTER COLUMN id SET DEFAULT nextval('public.revision_id_seq'::regclass);
INSERT INTO public.activation VALUES (1, 1, '2026-12-20T01:47:49+00:00');
INSERT INTO public.activation VALUES (2, 2, '2026-12-20T01:47:49+00:00');
INSERT INTO public.activation VALUES (3, 3, '2026-12-20T01:47:50+00:00');
INSERT INTO public.activation VALUES (4, 4, '2026-12-20T01:47:51+00:00');
INSERT INTO public.alembic_version VALUES ('rflimits_1');
INSERT INTO public.band VALUES (1, 1, 0.003, 1, 0.003, 1, NULL, 280, 0, 2.19, 0, NULL, NULL, NULL, NULL, 6, 0, NULL, NULL, '280', '2.19', NULL, NULL, '6', false);
INSERT INTO public.band VALUES (2, 1, 1, 10, 1, 10, NULL, 280, -1, 2.19, -1, NULL, NULL, NULL, NULL, 6, 0, NULL, NULL, '280/f', '2.19/f', NULL, NULL, '6', false);
INSERT INTO public.band VALUES (3, 1, 10, 30, 10, 30, NULL, 28, 0, 2.19, -1, NULL, NULL, NULL, NULL, 6, 0, NULL, NULL, '28', '2.19/f', NULL, NULL, '6', false);
INSERT INTO public.band VALUES (4, 1, 30, 100, 30, 100, NULL, 28, 0, 0.073, 0, NULL, NULL, NULL, NULL, 6, 0, NULL, NULL, '28', '0.073', NULL, NULL, '6', false);
INSERT INTO public.band VALUES (5, 1, 100, 300, 100.00000000000001, 300, NULL, 28, 0, 0.073, 0, NULL, NULL, 2, 0, 6, 0, 'low', NULL, '28', '0.073', NULL, '2', '6', false);
INSERT INTO public.band VALUES (6, 1, 300, 1500, 300, 1500, NULL, 1.585, 0.5, 0.0042, 0.5, NULL, NULL, 0.006666666666666667, 1, 6, 0, NULL, NULL, '1.585*f^0.5', '0.0042*f^0.5', NULL, 'f/150', '6', false);
INSERT INTO public.band VALUES (7, 1, 1500, 15000, 1500, 15000, NULL, 61.4, 0, 0.163, 0, NULL, NULL, 10, 0, 6, 0, NULL, NULL, '61.4', '0.163', NULL, '10', '6', false);
INSERT INTO public.band VALUES (8, 1, 15000, 150000, 15000, 150000, NULL, 61.4, 0, 0.163, 0, NULL, NULL, 10, 0, 616000, -1.2, NULL, NULL, '61.4', '0.163', NULL, '10', '616000/f^1.2', false);
INSERT INTO public.band VALUES (9, 1, 150000, 300000, 150000, 300000, NULL, 0.158, 0.5, 0.000421, 0.5, NULL, NULL, 6.67e-05, 1, 616000, -1.2, NULL, NULL, '0.158*f^0.5', '4.21e-4*f^0.5', NULL, '6.67e-5*f', '616000/f^1.2', false);
INSERT INTO public.band VALUES (10, 2, 0.003, 1, 0.003, 1, NULL, 600, 0, 4.9, 0, NULL, NULL, NULL, NULL, 6, 0, NULL, NULL, '600', '4.9', NULL, NULL, '6', false);
INSERT INTO public.band VALUES (11, 2, 1, 10, 1, 10, NULL, 600, -1, 4.9, -1, NULL, NULL, NULL, NULL, 6, 0, NULL, NULL, '600/f', '4.9/f', NULL, NULL, '6', false);
INSERT INTO public.band VALUES (12, 2, 10, 30, 10, 30, NULL, 60, 0, 4.9, -1, NULL, NULL, NULL, NULL, 6, 0, NULL, NULL, '60', '4.9/f', NULL, NULL, '6', false);
INSERT INTO public.band VALUES (13, 2, 30, 100, 30, 100, NULL, 60, 0, 0.163, 0, NULL, NULL, NULL, NULL, 6, 0, NULL, NULL, '60', '0.163', NULL, NULL, '6', false);
INSERT INTO public.band VALUES (14, 2, 100, 300, 100.00000000000001, 300, NULL, 60, 0, 0.163, 0, NULL, NULL, 10, 0, 6, 0, 'low', NULL, '60', '0.163', NULL, '10', '6', false);
INSERT INTO public.band VALUES (15, 2, 300, 1500, 300, 1500, NULL, 3.54, 0.5, 0.0094, 0.5, NULL, NULL, 0.03333333333333333, 1, 6, 0, NULL, NULL, '3.54*f^0.5', '0.0094*f^0.5', NULL, 'f/30', '6', false);
INSERT INTO public.band VALUES (16, 2, 1500, 15000, 1500, 15000, NULL, 137, 0, 0.364, 0, NULL, NULL, 50, 0, 6, 0, NULL, NULL, '137', '0.364', NULL, '50', '6', false);
INSERT INTO public.band VALUES (17, 2, 15000, 150000, 15000, 150000, NULL, 137, 0, 0.364, 0, NULL, NULL, 50, 0, 616000, -1.2, NULL, NULL, '137', '0.364', NULL, '50', '616000/f^1.2', false);
INSERT INTO public.band VALUES (18, 2, 150000, 300000, 150000, 300000, NULL, 0.354, 0.5, 0.00094, 0.5, NULL, NULL, 0.000333, 1, 616000, -1.2, NULL, NULL, '0.354*f^0.5', '9.4e-4*f^0.5', NULL, '3.33e-4*f', '616000/f^1.2', false);
INSERT INTO public.band VALUES (19, 3, 110, 6000, 110, 6000, NULL, 27.5, 0, 0.073, 0, NULL, NULL, 2, 0, NULL, NULL, NULL, NULL, '27.5', '0.073', NULL, '2', NULL, false);
INSERT INTO public.band VALUES (20, 4, 10, 400, 10.000000000000002, 400, NULL, 28, 0, 0.073, 0, 0.092, 0, 2, 0, 6, 0, 'low', NULL, '28', '0.073', '0.092', '2', '6', false);
INSERT INTO public.band VALUES (21, 4, 400, 2000, 400.00000000000006, 2000, 0.05, NULL, NULL, NULL, NULL, NULL, NULL, 0.005, 1, 6, 0, NULL, 'Steps.', NULL, NULL, NULL, 'f/200', '6', false);
INSERT INTO public.band VALUES (22, 4, 2000, 300000, 2000.0000000000002, 300000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 6, 0, NULL, 'Steps.', NULL, NULL, NULL, '10 + f/1e6', '6', false);
INSERT INTO public.band VALUES (23, 5, 0.1, 10, 0.1, 10, NULL, 120, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '120', NULL, NULL, NULL, NULL, true);
INSERT INTO public.band VALUES (24, 6, 200, 3000, 200, 2999.9999999999995, NULL, 19.445436482630058, 0, NULL, NULL, NULL, NULL, 1, 0, NULL, NULL, 'high', NULL, 'sqrt(0.5)*(27.5)', NULL, NULL, '0.5*(2)', NULL, false);
INSERT INTO public.band VALUES (25, 7, 10, 400, 10.000000000000002, 400, NULL, 28, 0, 0.073, 0, 0.092, 0, 2, 0, 6, 0, 'low', NULL, '28', '0.073', '0.092', '2', '6', false);
INSERT INTO public.band VALUES (26, 7, 400, 2000, 400.00000000000006, 2000, 0.05, NULL, NULL, NULL, NULL, NULL, NULL, 0.004, 1, 6, 0, NULL, 'Steps.', NULL, NULL, NULL, 'f/250', '6', false);
INSERT INTO public.band VALUES (27, 7, 2000, 300000, 2000.0000000000002, 300000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 6, 0, NULL, 'Steps.', NULL, NULL, NULL, '10 + f/1e6', '6', false);
INSERT INTO public.band VALUES (28, 8, 0.1, 10, 0.1, 10, NULL, 120, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '120', NULL, NULL, NULL, NULL, true);
INSERT INTO public.band VALUES (29, 9, 200, 3000, 200, 2999.9999999999995, NULL, 19.445436482630058, 0, NULL, NULL, NULL, NULL, 1, 0, NULL, NULL, 'high', NULL, 'sqrt(0.5)*(27.5)', NULL, NULL, '0.5*(2)', NULL, false);
INSERT INTO public.edition VALUES (1, 1, 'issue-4');
INSERT INTO public.edition VALUES (2, 2, '2022');
INSERT INTO public.edition VALUES (3, 3, '1');
INSERT INTO public.evaluation VALUES (1, '2026-12-20T01:47:51+00:00', 'Gerät', '0.1.0', 'pass', '2026-12-20', '{"device": {"transmitters": [{"frequency_mhz": 824.0, "power_w": 0.2, "name": "Chains", "radio": "a", "frequency_high_mhz": 849.0, "power_kind": "conducted", "tune_up_db": 1.0, "gain_dbi": 3.010299956639813, "loss_db": 1.0, "duty": 1.0, "on_time_s": null, "off_time_s": null, "distance_m": 30.0, "reflection": 1.0, "use": "fixed", "body": "limb", "service": "mobile", "model": "far-field", "height_m": null, "beamwidth_deg": null, "diameter_m": null, "efficiency": null, "evaluated_ratio": null, "assumption": "2 antennas, correlated: directional gain 3.01 dBi"}, {"frequency_mhz": 146.0, "power_w": 1.0, "name": "Pattern", "radio": "b", "frequency_high_mhz": null, "power_kind": "erp", "tune_up_db": 0.0, "gain_dbi": null, "loss_db": 0.0, "duty": 0.5, "on_time_s": 60.0, "off_time_s": 120.0, "distance_m": 30.0, "reflection": 2.56, "use": "fixed", "body": "head-trunk", "service": null, "model": "far-field", "height_m": null, "beamwidth_deg": null, "diameter_m": null, "efficiency": null, "evaluated_ratio": 0.1, "assumption": null}, {"frequency_mhz": 5800.0, "power_w": 1.0, "name": "Dish", "radio": "c", "frequency_high_mhz": null, "power_kind": "conducted", "tune_up_db": 0.0, "gain_dbi": 40.0, "loss_db": 0.0, "duty": 1.0, "on_time_s": null, "off_time_s": null, "distance_m": 30.0, "reflection": 1.0, "use": "fixed", "body": "head-trunk", "service": null, "model": "aperture", "height_m": 1.0, "beamwidth_deg": 2.0, "diameter_m": 2.4, "efficiency": 0.55, "evaluated_ratio": null, "assumption": null}], "name": "Ger\u00e4t", "simultaneous": [["a", "b"]], "antenna_spacing_m": 0.02, "report": {"model": "A", "applicant": "B", "lab": "C", "number": "D", "date": "2026-12-20"}, "identifiers": {"FCC ID": "E"}}, "options": {"accept_near_field": false, "simultaneous": false, "procedure": null}, "asked": [{"regime": "ised", "tier": "public", "revision": "51962ce9f4792e8fa50929b9029c5ce9eef89c0fc9db45bde93930cb3efbdb4e", "notices": []}, {"regime": "old", "tier": "public", "revision": "90612de90ef2d4f84fa2dd5a55c569f297ca6b73baf6925c5bae5b31c6924c07", "notices": []}]}', '{"name": "Ger\u00e4t", "on": "2026-12-20", "verdict": "pass", "governing": {"regime": "ised", "edition": "issue-4", "tier": "public"}, "evaluations": [{"regime": "ised", "edition": "issue-4", "tier": "public", "verdict": "pass", "ratio": 0.045160510650173076, "margin_db": 13.452411559565803, "min_distance_m": 0.1834284413491723, "separation_m": 0.32680446296143767, "revision": "51962ce9f4792e8fa50929b9029c5ce9eef89c0fc9db45bde93930cb3efbdb4e", "scope": ["devices", "workers"], "exempt": false, "transmitters": [{"name": "Chains", "frequency_mhz": 824.0, "distance_m": 30.0, "eirp_w": 0.40000000000000013, "s_w_m2": 3.536776513153231e-05, "e_v_m": 0.11547141401484474, "h_a_m": 0.00030629022285104705, "limit_w_m2": 5.493333333333333, "ratio": 6.438306759380882e-06, "margin_db": 51.912283347748925, "min_distance_m": 0.07612145613060033, "max_gain_dbi": 54.922583304387736, "max_power_dbm": 74.92258330438773, "verdict": "pass", "radio": "a", "gain_dbi": 3.010299956639813, "tune_up_db": 1.0, "loss_db": 1.0, "duty": 1.0, "on_time_s": null, "off_time_s": null, "reflection": 1.0, "use": "fixed", "model": "far-field", "kind": "whole-body", "citation": "RSS-102 Issue 4, section 4.2", "evidence": "secondary", "averaging_min": 6.0, "time_factor": 1.0, "reasons": [], "tables": [{"kind": "whole-body", "citation": "RSS-102 Issue 4, section 4.2", "evidence": "secondary", "frequency_mhz": 824.0, "averaging_min": 6.0, "time_factor": 1.0, "s_w_m2": 3.536776513153231e-05, "limit_w_m2": 5.493333333333333, "ratio": 6.438306759380882e-06, "min_distance_m": 0.07612145613060033}], "regions": []}, {"name": "Pattern", "frequency_mhz": 146.0, "distance_m": 30.0, "eirp_w": 1.6405897731995394, "s_w_m2": 6.189226002742949e-05, "e_v_m": 0.15275268256348534, "h_a_m": 0.000405179529346115, "limit_w_m2": 2.0, "ratio": 3.0946130013714745e-05, "margin_db": 45.09393654197196, "min_distance_m": 0.16688773775308907, "max_gain_dbi": null, "max_power_dbm": 75.09393654197096, "verdict": "pass", "radio": "b", "gain_dbi": null, "tune_up_db": 0.0, "loss_db": 0.0, "duty": 0.5, "on_time_s": 60.0, "off_time_s": 120.0, "reflection": 2.56, "use": "fixed", "model": "far-field", "kind": "whole-body", "citation": "RSS-102 Issue 4, section 4.2", "evidence": "secondary", "averaging_min": 6.0, "time_factor": 0.16666666666666666, "reasons": [], "tables": [{"kind": "whole-body", "citation": "RSS-102 Issue 4, section 4.2", "evidence": "secondary", "frequency_mhz": 146.0, "averaging_min": 6.0, "time_factor": 0.16666666666666666, "s_w_m2": 6.189226002742949e-05, "limit_w_m2": 2.0, "ratio": 3.0946130013714745e-05, "min_distance_m": 0.16688773775308907}], "regions": []}, {"name": "Dish", "frequency_mhz": 5800.0, "distance_m": 30.0, "eirp_w": 10000.0, "s_w_m2": 0.45160510650173075, "e_v_m": 13.048184745440743, "h_a_m": 0.0346105696165537, "limit_w_m2": 10.0, "ratio": 0.045160510650173076, "margin_db": 13.452411559565803, "min_distance_m": 0.0, "max_gain_dbi": null, "max_power_dbm": 43.4524115595648, "verdict": "pass", "radio": "c", "gain_dbi": 40.0, "tune_up_db": 0.0, "loss_db": 0.0, "duty": 1.0, "on_time_s": null, "off_time_s": null, "reflection": 1.0, "use": "fixed", "model": "aperture", "kind": "whole-body", "citation": "RSS-102 Issue 4, section 4.2", "evidence": "secondary", "averaging_min": 6.0, "time_factor": 1.0, "reasons": [], "tables": [{"kind": "whole-body", "citation": "RSS-102 Issue 4, section 4.2", "evidence": "secondary", "frequency_mhz": 5800.0, "averaging_min": 6.0, "time_factor": 1.0, "s_w_m2": 0.45160510650173075, "limit_w_m2": 10.0, "ratio": 0.045160510650173076, "min_distance_m": 0.0}], "regions": [{"name": "surface", "start_m": 0.0, "end_m": 0.0, "s_w_m2": 0.8841941282883075, "ratio": 0.08841941282883074}, {"name": "near field", "start_m": 0.0, "end_m": 27.859273230949658, "s_w_m2": 0.48630677055856913, "ratio": 0.048630677055856913}, {"name": "transition", "start_m": 27.859273230949658, "end_m": 66.86225575427918, "s_w_m2": 0.48630677055856913, "ratio": 0.048630677055856913}, {"name": "far field", "start_m": 66.86225575427918, "end_m": null, "s_w_m2": 0.17800331366212263, "ratio": 0.017800331366212264}, {"name": "one diameter off axis (unverified)", "start_m": 0.0, "end_m": 66.86225575427918, "s_w_m2": 0.004863067705585692, "ratio": 0.0004863067705585692}, {"name": "far field, 1\u00b0 off axis (unverified)", "start_m": 66.86225575427918, "end_m": null, "s_w_m2": 0.028211624005861857, "ratio": 0.0028211624005861856}]}], "groups": [{"members": ["Chains", "Pattern"], "radios": ["a", "b"], "ratio": 3.738443677309563e-05, "min_distance_m": 0.1834284413491723, "verdict": "pass", "sums": [{"kind": "whole-body", "adds": "power", "evidence": "secondary", "terms": [{"name": "Chains", "radio": "a", "ratio": 6.438306759380882e-06}, {"name": "Pattern", "radio": "b", "ratio": 3.0946130013714745e-05}], "ratio": 3.738443677309563e-05, "min_distance_m": 0.1834284413491723}]}], "exemptions": [{"regime": "ised", "edition": "issue-4", "tier": "public", "transmitter": "Chains", "rule": "ised-sar", "group": false, "power_w": null, "threshold_w": null, "ratio": null, "exempt": null, "reason": "only up to 20 cm", "remains": null, "citation": "RSS-102 Issue 4, section 2.5.1", "evidence": "unverified"}, {"regime": "ised", "edition": "issue-4", "tier": "public", "transmitter": "Chains", "rule": "ised-eirp", "group": false, "power_w": 0.40000000000000013, "threshold_w": 2.5, "ratio": 0.16000000000000006, "exempt": true, "reason": "EIRP is within the threshold", "remains": null, "citation": "RSS-102 Issue 4, section 2.5.2", "evidence": "unverified"}, {"regime": "ised", "edition": "issue-4", "tier": "public", "transmitter": "Pattern", "rule": "ised-sar", "group": false, "power_w": null, "threshold_w": null, "ratio": null, "exempt": null, "reason": "only up to 20 cm", "remains": null, "citation": "RSS-102 Issue 4, section 2.5.1", "evidence": "unverified"}, {"regime": "ised", "edition": "issue-4", "tier": "public", "transmitter": "Pattern", "rule": "ised-eirp", "group": false, "power_w": 0.8202948865997697, "threshold_w": 2.5, "ratio": 0.3281179546399079, "exempt": true, "reason": "EIRP is within the threshold", "remains": null, "citation": "RSS-102 Issue 4, section 2.5.2", "evidence": "unverified"}, {"regime": "ised", "edition": "issue-4", "tier": "public", "transmitter": "Dish", "rule": "ised-sar", "group": false, "power_w": null, "threshold_w": null, "ratio": null, "exempt": null, "reason": "only up to 20 cm", "remains": null, "citation": "RSS-102 Issue 4, section 2.5.1", "evidence": "unverified"}, {"regime": "ised", "edition": "issue-4", "tier": "public", "transmitter": "Dish", "rule": "ised-eirp", "group": false, "power_w": 10000.0, "threshold_w": 5.0, "ratio": 2000.0, "exempt": false, "reason": "EIRP is above the threshold", "remains": null, "citation": "RSS-102 Issue 4, section 2.5.2", "evidence": "unverified"}, {"regime": "ised", "edition": "issue-4", "tier": "public", "transmitter": "a + b", "rule": "ised-sum", "group": true, "power_w": null, "threshold_w": null, "ratio": 0.4881179546399079, "exempt": true, "reason": "0.16 + 0.3281 = 0.4881, within 1", "remains": null, "citation": "RSS-102; shares added as a precaution", "evidence": "unverified"}], "warnings": [{"code": "radio-alone", "message": "c: in no simultaneous group, so judged alone."}]}, {"regime": "old", "edition": "1", "tier": "public", "verdict": "pass", "ratio": 0.045134332737185506, "margin_db": 13.454929737359853, "min_distance_m": 0.18861994890149092, "separation_m": 0.32680446296143767, "revision": "90612de90ef2d4f84fa2dd5a55c569f297ca6b73baf6925c5bae5b31c6924c07", "scope": ["devices", "sites"], "exempt": false, "transmitters": [{"name": "Chains", "frequency_mhz": 824.0, "distance_m": 30.0, "eirp_w": 0.40000000000000013, "s_w_m2": 3.536776513153231e-05, "e_v_m": 0.11547141401484474, "h_a_m": 0.00030629022285104705, "limit_w_m2": 4.12, "ratio": 8.584409012507842e-06, "margin_db": 50.662895981665926, "min_distance_m": 0.08789748637621676, "max_gain_dbi": 53.67319593830474, "max_power_dbm": 73.67319593830473, "verdict": "pass", "radio": "a", "gain_dbi": 3.010299956639813, "tune_up_db": 1.0, "loss_db": 1.0, "duty": 1.0, "on_time_s": null, "off_time_s": null, "reflection": 1.0, "use": "fixed", "model": "far-field", "kind": "whole-body", "citation": "Fixture, table 1", "evidence": "secondary", "averaging_min": 6.0, "time_factor": 1.0, "reasons": [], "tables": [{"kind": "whole-body", "citation": "Fixture, table 1", "evidence": "secondary", "frequency_mhz": 824.0, "averaging_min": 6.0, "time_factor": 1.0, "s_w_m2": 3.536776513153231e-05, "limit_w_m2": 4.12, "ratio": 8.584409012507842e-06, "min_distance_m": 0.08789748637621676}], "regions": []}, {"name": "Pattern", "frequency_mhz": 146.0, "distance_m": 30.0, "eirp_w": 1.6405897731995394, "s_w_m2": 6.189226002742949e-05, "e_v_m": 0.15275268256348534, "h_a_m": 0.000405179529346115, "limit_w_m2": 2.0, "ratio": 3.0946130013714745e-05, "margin_db": 45.09393654197196, "min_distance_m": 0.16688773775308907, "max_gain_dbi": null, "max_power_dbm": 75.09393654197096, "verdict": "pass", "radio": "b", "gain_dbi": null, "tune_up_db": 0.0, "loss_db": 0.0, "duty": 0.5, "on_time_s": 60.0, "off_time_s": 120.0, "reflection": 2.56, "use": "fixed", "model": "far-field", "kind": "whole-body", "citation": "Fixture, table 1", "evidence": "secondary", "averaging_min": 6.0, "time_factor": 0.16666666666666666, "reasons": [], "tables": [{"kind": "whole-body", "citation": "Fixture, table 1", "evidence": "secondary", "frequency_mhz": 146.0, "averaging_min": 6.0, "time_factor": 0.16666666666666666, "s_w_m2": 6.189226002742949e-05, "limit_w_m2": 2.0, "ratio": 3.0946130013714745e-05, "min_distance_m": 0.16688773775308907}], "regions": []}, {"name": "Dish", "frequency_mhz": 5800.0, "distance_m": 30.0, "eirp_w": 10000.0, "s_w_m2": 0.45160510650173075, "e_v_m": 13.048184745440743, "h_a_m": 0.0346105696165537, "limit_w_m2": 10.0058, "ratio": 0.045134332737185506, "margin_db": 13.454929737359853, "min_distance_m": 0.0, "max_gain_dbi": null, "max_power_dbm": 43.45492973735885, "verdict": "pass", "radio": "c", "gain_dbi": 40.0, "tune_up_db": 0.0, "loss_db": 0.0, "duty": 1.0, "on_time_s": null, "off_time_s": null, "reflection": 1.0, "use": "fixed", "model": "aperture", "kind": "whole-body", "citation": "Fixture, table 1", "evidence": "secondary", "averaging_min": 6.0, "time_factor": 1.0, "reasons": [], "tables": [{"kind": "whole-body", "citation": "Fixture, table 1", "evidence": "secondary", "frequency_mhz": 5800.0, "averaging_min": 6.0, "time_factor": 1.0, "s_w_m2": 0.45160510650173075, "limit_w_m2": 10.0058, "ratio": 0.045134332737185506, "min_distance_m": 0.0}], "regions": [{"name": "surface", "start_m": 0.0, "end_m": 0.0, "s_w_m2": 0.8841941282883075, "ratio": 0.0883681592964388}, {"name": "near field", "start_m": 0.0, "end_m": 27.859273230949658, "s_w_m2": 0.48630677055856913, "ratio": 0.04860248761304135}, {"name": "transition", "start_m": 27.859273230949658, "end_m": 66.86225575427918, "s_w_m2": 0.48630677055856913, "ratio": 0.04860248761304135}, {"name": "far field", "start_m": 66.86225575427918, "end_m": null, "s_w_m2": 0.17800331366212263, "ratio": 0.017790013158580285}, {"name": "one diameter off axis (unverified)", "start_m": 0.0, "end_m": 66.86225575427918, "s_w_m2": 0.004863067705585692, "ratio": 0.0004860248761304135}, {"name": "far field, 1\u00b0 off axis (unverified)", "start_m": 66.86225575427918, "end_m": null, "s_w_m2": 0.028211624005861857, "ratio": 0.0028195270748827537}]}], "groups": [{"members": ["Chains", "Pattern"], "radios": ["a", "b"], "ratio": 3.9530539026222585e-05, "min_distance_m": 0.18861994890149092, "verdict": "pass", "sums": [{"kind": "whole-body", "adds": "power", "evidence": "unverified", "terms": [{"name": "Chains", "radio": "a", "ratio": 8.584409012507842e-06}, {"name": "Pattern", "radio": "b", "ratio": 3.0946130013714745e-05}], "ratio": 3.9530539026222585e-05, "min_distance_m": 0.18861994890149092}]}], "exemptions": [{"regime": "old", "edition": "1", "tier": "public", "transmitter": "Chains", "rule": "fcc-1mw", "group": false, "power_w": 0.25178508235883346, "threshold_w": 0.001, "ratio": 251.78508235883345, "exempt": false, "reason": "conducted power is above the threshold", "remains": null, "citation": "Fixture, clause 4", "evidence": "primary"}, {"regime": "old", "edition": "1", "tier": "public", "transmitter": "Pattern", "rule": "fcc-1mw", "group": false, "power_w": null, "threshold_w": 0.001, "ratio": null, "exempt": null, "reason": "needs the conducted power", "remains": null, "citation": "Fixture, clause 4", "evidence": "primary"}, {"regime": "old", "edition": "1", "tier": "public", "transmitter": "Dish", "rule": "fcc-1mw", "group": false, "power_w": 1.0, "threshold_w": 0.001, "ratio": 1000.0, "exempt": false, "reason": "conducted power is above the threshold", "remains": null, "citation": "Fixture, clause 4", "evidence": "primary"}], "warnings": [{"code": "made-up", "message": "These figures are made up."}, {"code": "unverified", "message": "Unverified, so check against the source: the rule of old@1 for adding sources."}, {"code": "other-tier", "message": "old@1 also has limits under --tier sensitive."}, {"code": "radio-alone", "message": "c: in no simultaneous group, so judged alone."}]}]}');
INSERT INTO public.evaluation_revision VALUES (1, 1);
INSERT INTO public.evaluation_revision VALUES (1, 3);
INSERT INTO public.limit_table VALUES (1, 1, 'public', 'whole-body', 'RSS-102 Issue 4, section 4.2', 'secondary', 'W/m2', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'That S applies only above 100 MHz is unverified for this tier.', NULL, false);
INSERT INTO public.limit_table VALUES (2, 1, 'occupational', 'whole-body', 'RSS-102 Issue 4, section 4.4', 'secondary', 'W/m2', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false);
INSERT INTO public.limit_table VALUES (3, 2, 'public', 'whole-body', 'QCVN 8:2022/BTTTT', 'secondary', 'W/m2', NULL, NULL, NULL, NULL, 'unverified', NULL, NULL, 'No averaging time was seen, so none is credited.', NULL, false);
INSERT INTO public.limit_table VALUES (4, 3, 'public', 'whole-body', 'Fixture, table 1', 'secondary', 'W/m2', 'lower', 's', 'power', 'strictest', 'unverified', NULL, NULL, NULL, NULL, false);
INSERT INTO public.limit_table VALUES (5, 3, 'public', 'stimulation', 'Fixture, table 2', 'primary', 'W/m2', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, true);
INSERT INTO public.limit_table VALUES (6, 3, 'sensitive', 'whole-body', 'Fixture, adopted', 'unverified', 'W/m2', 'upper', NULL, NULL, NULL, 'unverified', NULL, NULL, 'Half.', 'vn@2022', false);
INSERT INTO public.limit_table VALUES (7, 4, 'public', 'whole-body', 'Fixture, table 1', 'secondary', 'W/m2', 'lower', 's', 'power', 'strictest', 'unverified', NULL, NULL, NULL, NULL, false);
INSERT INTO public.limit_table VALUES (8, 4, 'public', 'stimulation', 'Fixture, table 2', 'primary', 'W/m2', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, true);
INSERT INTO public.limit_table VALUES (9, 4, 'sensitive', 'whole-body', 'Fixture, adopted', 'unverified', 'W/m2', 'upper', NULL, NULL, NULL, 'unverified', NULL, NULL, 'Half.', 'vn@2022', false);
INSERT INTO public.regime VALUES (1, 'ised');
INSERT INTO public.regime VALUES (2, 'vn');
INSERT INTO public.regime VALUES (3, 'old');
INSERT INTO public.revision VALUES (1, 1, '51962ce9f4792e8fa50929b9029c5ce9eef89c0fc9db45bde93930cb3efbdb4e', '2026-12-20T01:47:49+00:00', 'RSS-102 Issue 4', '2010-03', 'Canada', 'Industry Canada', NULL, '2010-03-01', '2026-12-20', NULL, NULL, NULL);
INSERT INTO public.revision VALUES (2, 2, '4b57f399c88e9e5be7d133b5f193978ee74c77fe4c835ee18c4e83d7b559c2d1', '2026-12-20T01:47:49+00:00', 'QCVN 8:2022/BTTTT', '2023-07-01', 'Vietnam', 'Ministry of Information and Communications', 'For outdoor mobile base stations.', '2023-07-01', '2026-12-20', NULL, NULL, NULL);
INSERT INTO public.revision VALUES (3, 3, '90612de90ef2d4f84fa2dd5a55c569f297ca6b73baf6925c5bae5b31c6924c07', '2026-12-20T01:47:50+00:00', 'Made-up figures that use the keys of format 1', '2020-01', 'Oldland', 'None', 'A test fixture.', '2020-01-01', '2026-12-20', '2999-01-02', '2999-01-01', '2021-01-01');
INSERT INTO public.revision VALUES (4, 3, 'b9bd6e35528754e1ca46d52e9607a238abe507e9af3750e12f59118d5411d938', '2026-12-20T01:47:51+00:00', 'Made-up figures that use the keys of format 1', '2020-01', 'Oldland', 'None', 'A test fixture.', '2020-01-01', '2026-12-20', '2999-01-02', '2999-01-01', '2021-01-01');
INSERT INTO public.revision_detail VALUES (1, 'scope', '["devices", "workers"]');
INSERT INTO public.revision_detail VALUES (1, 'sources', '["RSS-102 Issue 4, preface", "Sporton test reports FR281440 and FA450237"]');
INSERT INTO public.revision_detail VALUES (1, 'sar', '[{"tier": "public", "citation": "RSS-102, as given in Industry Canada''s SAR questions and answers", "evidence": "primary", "mhz": [0.1, 6000.0], "whole_body_w_kg": 0.08, "head_trunk_w_kg": 1.6, "head_trunk_g": 1.0, "limbs_w_kg": 4.0, "limbs_g": 10.0, "minutes": 6.0, "note": "Unverified: the whole-body value, the range, the time, and that every issue has the same values."}, {"tier": "occupational", "citation": "RSS-102, as given in Industry Canada''s SAR questions and answers", "evidence": "primary", "mhz": [0.1, 6000.0], "whole_body_w_kg": 0.4, "head_trunk_w_kg": 8.0, "head_trunk_g": 1.0, "limbs_w_kg": 20.0, "limbs_g": 10.0, "minutes": 6.0, "note": "Unverified: the whole-body value, the range, the time, and that every issue has the same values."}]');
INSERT INTO public.revision_detail VALUES (1, 'exemption', '[{"name": "ised-sar", "citation": "RSS-102 Issue 4, section 2.5.1", "evidence": "unverified", "values": {"max_cm": 20, "controlled_factor": 5, "edges": "lower", "bands": [{"mhz": [0.003, 1000], "mw": 200}, {"mhz": [1000, 2200], "mw": 100}, {"mhz": [2200, 3000], "mw": 20}, {"mhz": [3000, 6000], "mw": 10}]}}, {"name": "ised-eirp", "citation": "RSS-102 Issue 4, section 2.5.2", "evidence": "unverified", "values": {"min_cm": 20, "edges": "upper", "bands": [{"mhz": [0.003, 1500], "w": 2.5}, {"mhz": [1500, 300000], "w": 5}]}}, {"name": "ised-sum", "citation": "RSS-102; shares added as a precaution", "evidence": "unverified", "note": "No rule for several exempt transmitters was confirmed, so their shares of the thresholds must add up to 1 or less.", "values": {"routes": ["ised-sar", "ised-eirp", "ised-1mw"]}}]');
INSERT INTO public.revision_detail VALUES (2, 'aliases', '["vnm", "viet-nam"]');
INSERT INTO public.revision_detail VALUES (2, 'scope', '["sites"]');
INSERT INTO public.revision_detail VALUES (2, 'sources', '["quangninh.tcvn.gov.vn", "baohatinh.vn"]');
INSERT INTO public.revision_detail VALUES (3, 'aliases', '["ol"]');
INSERT INTO public.revision_detail VALUES (3, 'scope', '["devices", "sites"]');
INSERT INTO public.revision_detail VALUES (3, 'sources', '["None"]');
INSERT INTO public.revision_detail VALUES (3, 'near_body', '{"distance_m": 0.25, "max_mhz": 7000.0}');
INSERT INTO public.revision_detail VALUES (3, 'adopt', '[{"edition": "vn@2022", "citation": "Fixture, adopted", "evidence": "unverified", "tier": "public", "as_tier": "sensitive", "kinds": ["whole-body"], "columns": ["e", "s"], "mhz": [200.0, 3000.0], "scale": 0.5, "edges": "upper", "excludes": "high", "note": "Half."}]');
INSERT INTO public.revision_detail VALUES (3, 'sar', '[{"tier": "public", "citation": "Fixture, table 3", "evidence": "primary", "mhz": [0.1, 6000.0], "whole_body_w_kg": 0.08, "head_trunk_w_kg": 2.0, "head_trunk_g": 10.0, "limbs_w_kg": 4.0, "limbs_g": 10.0, "minutes": 6.0}]');
INSERT INTO public.revision_detail VALUES (3, 'caution', '[{"code": "made-up", "message": "These figures are made up.", "when": "pattern"}]');
INSERT INTO public.revision_detail VALUES (3, 'exemption', '[{"name": "fcc-1mw", "citation": "Fixture, clause 4", "evidence": "primary", "values": {"threshold_mw": 1}}]');
INSERT INTO public.revision_detail VALUES (4, 'aliases', '["ol"]');
INSERT INTO public.revision_detail VALUES (4, 'scope', '["devices", "sites"]');
INSERT INTO public.revision_detail VALUES (4, 'sources', '["None"]');
INSERT INTO public.revision_detail VALUES (4, 'near_body', '{"distance_m": 0.25, "max_mhz": 7000.0}');
INSERT INTO public.revision_detail VALUES (4, 'adopt', '[{"edition": "vn@2022", "citation": "Fixture, adopted", "evidence": "unverified", "tier": "public", "as_tier": "sensitive", "kinds": ["whole-body"], "columns": ["e", "s"], "mhz": [200.0, 3000.0], "scale": 0.5, "edges": "upper", "excludes": "high", "note": "Half."}]');
INSERT INTO public.revision_detail VALUES (4, 'sar', '[{"tier": "public", "citation": "Fixture, table 3", "evidence": "primary", "mhz": [0.1, 6000.0], "whole_body_w_kg": 0.08, "head_trunk_w_kg": 2.0, "head_trunk_g": 10.0, "limbs_w_kg": 4.0, "limbs_g": 10.0, "minutes": 6.0}]');
INSERT INTO public.revision_detail VALUES (4, 'caution', '[{"code": "made-up", "message": "These figures are made up.", "when": "pattern"}]');
INSERT INTO public.revision_detail VALUES (4, 'exemption', '[{"name": "fcc-1mw", "citation": "Fixture, clause 4", "evidence": "primary", "values": {"threshold_mw": 1}}]');
SELECT pg_catalog.setval('public.activation_id_seq', 4, true);
SELECT pg_catalog.setval('public.band_id_seq', 29, true);
SELECT pg_catalog.setval('public.edition_id_seq', 3, true);
SELECT pg_catalog.setval('public.evaluation_id_seq', 1, true);
SELECT pg_catalog.setval('public.limit_table_id_seq', 9, true);
SELECT pg_catalog.setval('public.regime_id_seq', 3, true);
SELECT pg_catalog.setval('public.revision_id_seq', 4, true);
ALTER TABLE ONLY public.activation
    ADD CONSTRAINT activation_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.band
    ADD CONSTRAINT band_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.edition
    ADD CONSTRAINT edition_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.edition
    ADD CONSTRAINT edition_regime_id_name_key UNIQUE (regime_id, name);
ALTER TABLE ONLY public.evaluation
    ADD CONSTRAINT evaluation_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.evaluation_revision
    ADD CONSTRAINT evaluation_revision_pkey PRIMARY KEY (evaluation_id, revision_id);
ALTER TABLE ONLY public.limit_table
    ADD CONSTRAINT limit_table_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.regime
    ADD CONSTRAINT regime_name_key UNIQUE (name);
ALTER TABLE ONLY public.regime
    ADD CONSTRAINT regime_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.revision_detail
    ADD CONSTRAINT revision_detail_pkey PRIMARY KEY (revision_id, key);
ALTER TABLE ONLY public.revision
    ADD CONSTRAINT revision_hash_key UNIQUE (hash);
ALTER TABLE ONLY public.revision
    ADD CONSTRAINT revision_pkey PRIMARY KEY (id);
CREATE INDEX ix_band_table_id ON public.band USING btree (table_id);
CREATE INDEX ix_limit_table_revision_id ON public.limit_table USING btree (revision_id);
ALTER TABLE ONLY public.activation
    ADD CONSTRAINT activation_revision_id_fkey FOREIGN KEY (revision_id) REFERENCES public.revision(id);
ALTER TABLE ONLY public.band
    ADD CONSTRAINT band_table_id_fkey FOREIGN KEY (table_id) REFERENCES public.limit_table(id);
ALTER TABLE ONLY public.edition
    ADD CONSTRAINT edition_regime_id_fkey FOREIGN KEY (regime_id) REFERENCES public.regime(id);
ALTER TABLE ONLY public.evaluation_revision
    ADD CONSTRAINT evaluation_revision_evaluation_id_fkey FOREIGN KEY (evaluation_id) REFERENCES public.evaluation(id);
ALTER TABLE ONLY public.evaluation_revision
    ADD CONSTRAINT evaluation_revision_revision_id_fkey FOREIGN KEY (revision_id) REFERENCES public.revision(id);
ALTER TABLE ONLY public.limit_table
    ADD CONSTRAINT limit_table_revision_id_fkey FOREIGN KEY (revision_id) REFERENCES public.revision(id);
ALTER TABLE ONLY public.revision_detail
    ADD CONSTRAINT revision_detail_revision_id_fkey FOREIGN KEY (revision_id) REFERENCES public.revision(id);
ALTER TABLE ONLY public.revision
    ADD CONSTRAINT revision_edition_id_fkey FOREIGN KEY (edition_id) REFERENCES public.edition(id);
