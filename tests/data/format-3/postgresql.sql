CREATE TABLE public.activation (
    id integer NOT NULL,
    revision_id integer NOT NULL,
    activated_at character varying NOT NULL,
    origin character varying
);
CREATE SEQUENCE public.activation_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.activation_id_seq OWNED BY public.activation.id;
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
    amplitude boolean NOT NULL,
    extra json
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
    r.lapses,
    a.origin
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
    sum_only boolean NOT NULL,
    extra json
);
CREATE TABLE public.revision_detail (
    revision_id integer NOT NULL,
    key character varying NOT NULL,
    content json NOT NULL
);
CREATE VIEW public.current_limit AS
 WITH shown AS (
         SELECT c.id,
            c.regime_id,
            c.regime,
            c.edition,
            c.hash,
            c.starts,
            c.lapses,
            c.origin
           FROM public.current_revision c
          WHERE (((COALESCE(c.origin, 'local'::character varying))::text = 'local'::text) OR (NOT (EXISTS ( SELECT 1
                   FROM (public.current_revision o
                     JOIN public.limit_table t_1 ON ((t_1.revision_id = o.id)))
                  WHERE ((o.regime_id = c.regime_id) AND ((COALESCE(o.origin, 'local'::character varying))::text = 'local'::text) AND (EXISTS ( SELECT 1
                           FROM public.revision_detail d
                          WHERE ((d.revision_id = c.id) AND (((d.key)::text = 'no_figures'::text) OR (((d.key)::text = 'gives_way'::text) AND (o.starts <= c.starts)))))))))))
        )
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
    b.minutes_exponent,
    r.origin,
    t.extra AS table_extra,
    b.extra AS band_extra
   FROM ((( SELECT c.id,
            c.regime_id,
            c.regime,
            c.edition,
            c.hash,
            c.starts,
            c.lapses,
            c.origin,
            ( SELECT min(n.starts) AS min
                   FROM shown n
                  WHERE ((n.regime_id = c.regime_id) AND (n.starts > c.starts))) AS replaced
           FROM shown c) r
     JOIN public.limit_table t ON ((t.revision_id = r.id)))
     JOIN public.band b ON ((b.table_id = t.id)))
  WHERE (NOT t.sum_only);
CREATE TABLE public.edition_confirmation (
    id integer NOT NULL,
    stored_at character varying NOT NULL,
    edition character varying NOT NULL,
    confirmed_by character varying NOT NULL,
    confirmed_on date NOT NULL,
    document character varying NOT NULL,
    figures json NOT NULL
);
CREATE SEQUENCE public.edition_confirmation_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.edition_confirmation_id_seq OWNED BY public.edition_confirmation.id;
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
    results json NOT NULL,
    subject character varying,
    rules character varying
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
CREATE SEQUENCE public.revision_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.revision_id_seq OWNED BY public.revision.id;
CREATE TABLE public.rflimits_version (
    version_num character varying(32) NOT NULL
);
ALTER TABLE ONLY public.activation ALTER COLUMN id SET DEFAULT nextval('public.activation_id_seq'::regclass);
ALTER TABLE ONLY public.band ALTER COLUMN id SET DEFAULT nextval('public.band_id_seq'::regclass);
ALTER TABLE ONLY public.edition ALTER COLUMN id SET DEFAULT nextval('public.edition_id_seq'::regclass);
ALTER TABLE ONLY public.edition_confirmation ALTER COLUMN id SET DEFAULT nextval('public.edition_confirmation_id_seq'::regclass);
ALTER TABLE ONLY public.evaluation ALTER COLUMN id SET DEFAULT nextval('public.evaluation_id_seq'::regclass);
ALTER TABLE ONLY public.limit_table ALTER COLUMN id SET DEFAULT nextval('public.limit_table_id_seq'::regclass);
ALTER TABLE ONLY public.regime ALTER COLUMN id SET DEFAULT nextval('public.regime_id_seq'::regclass);
ALTER TABLE ONLY public.revision ALTER COLUMN id SET DEFAULT nextval('public.revision_id_seq'::regclass);
INSERT INTO public.activation VALUES (1, 1, '2026-12-24T18:18:44+00:00', 'local');
INSERT INTO public.band VALUES (1, 1, 10, 400, 10, 399.99999999999994, NULL, 28, 0, 0.073, 0, NULL, NULL, 2, 0, 6, 0, NULL, NULL, '28', '0.073', NULL, '2', '6', false, NULL);
INSERT INTO public.band VALUES (2, 1, 400, 2000, 400, 1999.9999999999998, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0.005, 1, 6, 0, NULL, NULL, NULL, NULL, NULL, 'f/200', '6', false, NULL);
INSERT INTO public.band VALUES (3, 1, 2000, 9000, 2000, 8999.999999999998, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 6, 0, 'high', NULL, NULL, NULL, NULL, 'min(10, f/200)', '6', false, NULL);
INSERT INTO public.band VALUES (4, 2, 0.1, 10, 0.1, 10, NULL, 87, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '87', NULL, NULL, NULL, NULL, false, NULL);
INSERT INTO public.edition VALUES (1, 1, '1');
INSERT INTO public.edition_confirmation VALUES (1, '2026-12-24T18:18:44+00:00', 'third@1', 'Z. Müller (Example Lab)', '2026-12-21', 'The third rule, first printing', '{"public whole-body": "226f27acb79fe3e0", "fcc-1mw": "8e23e516af415abe", "public sar": "9c1daeb6e733d270", "public power-density": "27af0523fff0384b", "summation": "d28f4d1c370884c0"}');
INSERT INTO public.evaluation VALUES (1, '2026-12-24T18:18:47+00:00', '900 MHz', '0.2.0', 'pass', '2026-12-22', '{"device": {"transmitters": [{"frequency_mhz": 900.0, "power_w": 1.0, "name": "900 MHz", "radio": null, "frequency_high_mhz": null, "power_kind": "conducted", "tune_up_db": 0.0, "gain_dbi": 0.0, "loss_db": 0.0, "duty": 1.0, "on_time_s": null, "off_time_s": null, "distance_m": 1.0, "reflection": 1.0, "use": null, "body": "head-trunk", "service": null, "model": "far-field", "height_m": null, "beamwidth_deg": null, "diameter_m": null, "efficiency": null, "evaluated_ratio": null, "assumption": null, "included_gain_dbi": null, "carriers": 1, "power_given": true, "doubts": [], "terms": [], "amateur_band": false, "loss_of_feed_line": false, "typed_power_unit": "W", "typed_length_unit": "m", "reflection_given": false}], "name": null, "simultaneous": [], "antenna_spacing_m": null, "report": {}, "identifiers": {}, "scope": null, "independent": false, "tabular": false, "notices": [], "source": null}, "options": {"accept_near_field": false, "simultaneous": false, "procedure": null, "scope": null}, "asked": [{"regime": "third", "tier": "public", "revision": "28b2c86cf777e96893fbd6b7849204584fb6849d81935f52ed6a01f1cb806d5a", "notices": [], "market": null, "applies": true, "from_all": false, "every_tier": false, "confirmations": [{"edition": "third@1", "by": "Z. M\u00fcller (Example Lab)", "date": "2026-12-21", "document": "The third rule, first printing", "figures": [["public whole-body", "226f27acb79fe3e0"], ["fcc-1mw", "8e23e516af415abe"], ["public sar", "9c1daeb6e733d270"], ["public power-density", "27af0523fff0384b"], ["summation", "d28f4d1c370884c0"]]}]}]}', '{"name": null, "on": "2026-12-22", "verdict": "pass", "governing": {"regime": "third", "edition": "1", "tier": "public", "market": null}, "evaluations": [{"regime": "third", "edition": "1", "tier": "public", "verdict": "pass", "ratio": 0.01768388256576615, "margin_db": 17.5242237779744, "min_distance_m": 0.13298076013381224, "separation_m": 0.2, "revision": "28b2c86cf777e96893fbd6b7849204584fb6849d81935f52ed6a01f1cb806d5a", "scope": [], "market": null, "applies": true, "doubts": [], "exempt": false, "transmitters": [{"name": "900 MHz", "frequency_mhz": 900.0, "distance_m": 1.0, "eirp_w": 1.0, "s_w_m2": 0.07957747154594767, "e_v_m": 5.4772900939079605, "h_a_m": 0.014528620938747907, "limit_w_m2": 4.5, "ratio": 0.01768388256576615, "margin_db": 17.5242237779744, "min_distance_m": 0.13298076013381224, "max_gain_dbi": 17.5242237779734, "max_power_dbm": 47.524223777973404, "verdict": "pass", "radio": null, "gain_dbi": 0.0, "tune_up_db": 0.0, "loss_db": 0.0, "duty": 1.0, "on_time_s": null, "off_time_s": null, "reflection": 1.0, "use": null, "model": "far-field", "carriers": 1, "included_gain_dbi": null, "evaluated_ratio": null, "kind": "whole-body", "citation": "Third rule, table 1", "evidence": "unverified", "averaging_min": 6.0, "time_factor": 1.0, "terms": [], "reasons": [], "tables": [{"kind": "whole-body", "citation": "Third rule, table 1", "evidence": "unverified", "frequency_mhz": 900.0, "averaging_min": 6.0, "time_factor": 1.0, "s_w_m2": 0.07957747154594767, "limit_w_m2": 4.5, "ratio": 0.01768388256576615, "min_distance_m": 0.13298076013381224}], "regions": []}], "groups": [], "exemptions": [{"regime": "third", "edition": "1", "tier": "public", "market": null, "transmitter": "900 MHz", "rule": "fcc-1mw", "group": false, "power_w": 1.0, "threshold_w": 0.001, "ratio": 1000.0, "exempt": false, "reason": "conducted power is above the threshold", "remains": null, "citation": "Third rule, section 4", "evidence": "unverified"}], "warnings": [{"code": "confirmed", "message": "Z. M\u00fcller (Example Lab) states that on 2026-12-21 they compared these figures with The third rule, first printing: Third rule, table 1."}]}]}', 'device', 'third@1');
INSERT INTO public.evaluation_revision VALUES (1, 1);
INSERT INTO public.limit_table VALUES (1, 1, 'public', 'whole-body', 'Third rule, table 1', 'unverified', 'W/m2', 'upper', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false, NULL);
INSERT INTO public.limit_table VALUES (2, 1, 'public', 'stimulation', 'Third rule, annex', 'unverified', 'W/m2', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, true, NULL);
INSERT INTO public.regime VALUES (1, 'third');
INSERT INTO public.revision VALUES (1, 1, '28b2c86cf777e96893fbd6b7849204584fb6849d81935f52ed6a01f1cb806d5a', '2026-12-24T18:18:44+00:00', 'Made-up figures with every kind of part that a lab can confirm', '2020-01-01', NULL, NULL, NULL, '2020-01-01', '2026-12-20', NULL, NULL, NULL);
INSERT INTO public.revision_detail VALUES (1, 'format', '1');
INSERT INTO public.revision_detail VALUES (1, 'sar', '[{"tier": "public", "citation": "Third rule, table 2", "evidence": "unverified", "mhz": [0.1, 6000.0], "head_trunk_w_kg": 2.0, "head_trunk_g": 10.0}]');
INSERT INTO public.revision_detail VALUES (1, 'power_density', '[{"tier": "public", "citation": "Third rule, table 3", "evidence": "unverified", "mhz": [6000.0, 9000.0], "w_m2": 20.0}]');
INSERT INTO public.revision_detail VALUES (1, 'exemption', '[{"name": "fcc-1mw", "citation": "Third rule, section 4", "evidence": "unverified", "values": {"threshold_mw": 1}}]');
INSERT INTO public.rflimits_version VALUES ('rflimits_3');
SELECT pg_catalog.setval('public.activation_id_seq', 1, true);
SELECT pg_catalog.setval('public.band_id_seq', 4, true);
SELECT pg_catalog.setval('public.edition_confirmation_id_seq', 1, true);
SELECT pg_catalog.setval('public.edition_id_seq', 1, true);
SELECT pg_catalog.setval('public.evaluation_id_seq', 1, true);
SELECT pg_catalog.setval('public.limit_table_id_seq', 2, true);
SELECT pg_catalog.setval('public.regime_id_seq', 1, true);
SELECT pg_catalog.setval('public.revision_id_seq', 1, true);
ALTER TABLE ONLY public.activation
    ADD CONSTRAINT activation_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.band
    ADD CONSTRAINT band_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.edition_confirmation
    ADD CONSTRAINT edition_confirmation_pkey PRIMARY KEY (id);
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
ALTER TABLE ONLY public.rflimits_version
    ADD CONSTRAINT rflimits_version_pkc PRIMARY KEY (version_num);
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
