CREATE TABLE activation (
	id INTEGER NOT NULL, 
	revision_id INTEGER NOT NULL, 
	activated_at VARCHAR NOT NULL, origin VARCHAR, 
	PRIMARY KEY (id), 
	FOREIGN KEY(revision_id) REFERENCES revision (id)
);
INSERT INTO "activation" VALUES(1,1,'2026-12-24T18:18:35+00:00','local');
CREATE TABLE band (
	id INTEGER NOT NULL, 
	table_id INTEGER NOT NULL, 
	low_mhz DOUBLE NOT NULL, 
	high_mhz DOUBLE NOT NULL, 
	from_mhz DOUBLE NOT NULL, 
	to_mhz DOUBLE NOT NULL, 
	brief DOUBLE, 
	e_coefficient DOUBLE, 
	e_exponent DOUBLE, 
	h_coefficient DOUBLE, 
	h_exponent DOUBLE, 
	b_coefficient DOUBLE, 
	b_exponent DOUBLE, 
	s_coefficient DOUBLE, 
	s_exponent DOUBLE, 
	minutes_coefficient DOUBLE, 
	minutes_exponent DOUBLE, 
	excludes VARCHAR, 
	note VARCHAR, 
	e VARCHAR, 
	h VARCHAR, 
	b VARCHAR, 
	s VARCHAR, 
	minutes VARCHAR, 
	amplitude BOOLEAN NOT NULL, extra JSON, 
	PRIMARY KEY (id), 
	FOREIGN KEY(table_id) REFERENCES limit_table (id)
);
INSERT INTO "band" VALUES(1,1,10.0,400.0,10.0,3.9999999999999994317e+02,NULL,28.0,0.0,0.073,0.0,NULL,NULL,2.0,0.0,6.0,0.0,NULL,NULL,'28','0.073',NULL,'2','6',0,NULL);
INSERT INTO "band" VALUES(2,1,400.0,2000.0,400.0,1.99999999999999977266e+03,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0.005,1.0,6.0,0.0,NULL,NULL,NULL,NULL,NULL,'f/200','6',0,NULL);
INSERT INTO "band" VALUES(3,1,2000.0,9000.0,2000.0,8.99999999999999818114e+03,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,6.0,0.0,'high',NULL,NULL,NULL,NULL,'min(10, f/200)','6',0,NULL);
INSERT INTO "band" VALUES(4,2,0.1,10.0,0.1,10.0,NULL,87.0,0.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'87',NULL,NULL,NULL,NULL,0,NULL);
CREATE TABLE edition (
	id INTEGER NOT NULL, 
	regime_id INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (regime_id, name), 
	FOREIGN KEY(regime_id) REFERENCES regime (id)
);
INSERT INTO "edition" VALUES(1,1,'1');
CREATE TABLE edition_confirmation (
	id INTEGER NOT NULL, 
	stored_at VARCHAR NOT NULL, 
	edition VARCHAR NOT NULL, 
	confirmed_by VARCHAR NOT NULL, 
	confirmed_on DATE NOT NULL, 
	document VARCHAR NOT NULL, 
	figures JSON NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "edition_confirmation" VALUES(1,'2026-12-24T18:18:35+00:00','third@1','Z. Müller (Example Lab)','2026-12-21','The third rule, first printing','{"public whole-body": "226f27acb79fe3e0", "fcc-1mw": "8e23e516af415abe", "public sar": "9c1daeb6e733d270", "public power-density": "27af0523fff0384b", "summation": "d28f4d1c370884c0"}');
CREATE TABLE evaluation (
	id INTEGER NOT NULL, 
	saved_at VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	program_version VARCHAR NOT NULL, 
	verdict VARCHAR, 
	rules_on DATE NOT NULL, 
	inputs JSON NOT NULL, 
	results JSON NOT NULL, subject VARCHAR, rules VARCHAR, 
	PRIMARY KEY (id)
);
INSERT INTO "evaluation" VALUES(1,'2026-12-24T18:18:38+00:00','900 MHz','0.2.0','pass','2026-12-22','{"device": {"transmitters": [{"frequency_mhz": 900.0, "power_w": 1.0, "name": "900 MHz", "radio": null, "frequency_high_mhz": null, "power_kind": "conducted", "tune_up_db": 0.0, "gain_dbi": 0.0, "loss_db": 0.0, "duty": 1.0, "on_time_s": null, "off_time_s": null, "distance_m": 1.0, "reflection": 1.0, "use": null, "body": "head-trunk", "service": null, "model": "far-field", "height_m": null, "beamwidth_deg": null, "diameter_m": null, "efficiency": null, "evaluated_ratio": null, "assumption": null, "included_gain_dbi": null, "carriers": 1, "power_given": true, "doubts": [], "terms": [], "amateur_band": false, "loss_of_feed_line": false, "typed_power_unit": "W", "typed_length_unit": "m", "reflection_given": false}], "name": null, "simultaneous": [], "antenna_spacing_m": null, "report": {}, "identifiers": {}, "scope": null, "independent": false, "tabular": false, "notices": [], "source": null}, "options": {"accept_near_field": false, "simultaneous": false, "procedure": null, "scope": null}, "asked": [{"regime": "third", "tier": "public", "revision": "28b2c86cf777e96893fbd6b7849204584fb6849d81935f52ed6a01f1cb806d5a", "notices": [], "market": null, "applies": true, "from_all": false, "every_tier": false, "confirmations": [{"edition": "third@1", "by": "Z. M\u00fcller (Example Lab)", "date": "2026-12-21", "document": "The third rule, first printing", "figures": [["public whole-body", "226f27acb79fe3e0"], ["fcc-1mw", "8e23e516af415abe"], ["public sar", "9c1daeb6e733d270"], ["public power-density", "27af0523fff0384b"], ["summation", "d28f4d1c370884c0"]]}]}]}','{"name": null, "on": "2026-12-22", "verdict": "pass", "governing": {"regime": "third", "edition": "1", "tier": "public", "market": null}, "evaluations": [{"regime": "third", "edition": "1", "tier": "public", "verdict": "pass", "ratio": 0.01768388256576615, "margin_db": 17.5242237779744, "min_distance_m": 0.13298076013381224, "separation_m": 0.2, "revision": "28b2c86cf777e96893fbd6b7849204584fb6849d81935f52ed6a01f1cb806d5a", "scope": [], "market": null, "applies": true, "doubts": [], "exempt": false, "transmitters": [{"name": "900 MHz", "frequency_mhz": 900.0, "distance_m": 1.0, "eirp_w": 1.0, "s_w_m2": 0.07957747154594767, "e_v_m": 5.4772900939079605, "h_a_m": 0.014528620938747907, "limit_w_m2": 4.5, "ratio": 0.01768388256576615, "margin_db": 17.5242237779744, "min_distance_m": 0.13298076013381224, "max_gain_dbi": 17.5242237779734, "max_power_dbm": 47.524223777973404, "verdict": "pass", "radio": null, "gain_dbi": 0.0, "tune_up_db": 0.0, "loss_db": 0.0, "duty": 1.0, "on_time_s": null, "off_time_s": null, "reflection": 1.0, "use": null, "model": "far-field", "carriers": 1, "included_gain_dbi": null, "evaluated_ratio": null, "kind": "whole-body", "citation": "Third rule, table 1", "evidence": "unverified", "averaging_min": 6.0, "time_factor": 1.0, "terms": [], "reasons": [], "tables": [{"kind": "whole-body", "citation": "Third rule, table 1", "evidence": "unverified", "frequency_mhz": 900.0, "averaging_min": 6.0, "time_factor": 1.0, "s_w_m2": 0.07957747154594767, "limit_w_m2": 4.5, "ratio": 0.01768388256576615, "min_distance_m": 0.13298076013381224}], "regions": []}], "groups": [], "exemptions": [{"regime": "third", "edition": "1", "tier": "public", "market": null, "transmitter": "900 MHz", "rule": "fcc-1mw", "group": false, "power_w": 1.0, "threshold_w": 0.001, "ratio": 1000.0, "exempt": false, "reason": "conducted power is above the threshold", "remains": null, "citation": "Third rule, section 4", "evidence": "unverified"}], "warnings": [{"code": "confirmed", "message": "Z. M\u00fcller (Example Lab) states that on 2026-12-21 they compared these figures with The third rule, first printing: Third rule, table 1."}]}]}','device','third@1');
CREATE TABLE evaluation_revision (
	evaluation_id INTEGER NOT NULL, 
	revision_id INTEGER NOT NULL, 
	PRIMARY KEY (evaluation_id, revision_id), 
	FOREIGN KEY(evaluation_id) REFERENCES evaluation (id), 
	FOREIGN KEY(revision_id) REFERENCES revision (id)
);
INSERT INTO "evaluation_revision" VALUES(1,1);
CREATE TABLE limit_table (
	id INTEGER NOT NULL, 
	revision_id INTEGER NOT NULL, 
	tier VARCHAR NOT NULL, 
	kind VARCHAR NOT NULL, 
	citation VARCHAR NOT NULL, 
	evidence VARCHAR NOT NULL, 
	s_unit VARCHAR NOT NULL, 
	edges VARCHAR, 
	governs VARCHAR, 
	sum VARCHAR, 
	sum_governs VARCHAR, 
	sum_evidence VARCHAR, 
	selector VARCHAR, 
	case_name VARCHAR, 
	note VARCHAR, 
	adopted_from VARCHAR, 
	sum_only BOOLEAN NOT NULL, extra JSON, 
	PRIMARY KEY (id), 
	FOREIGN KEY(revision_id) REFERENCES revision (id)
);
INSERT INTO "limit_table" VALUES(1,1,'public','whole-body','Third rule, table 1','unverified','W/m2','upper',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL);
INSERT INTO "limit_table" VALUES(2,1,'public','stimulation','Third rule, annex','unverified','W/m2',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,1,NULL);
CREATE TABLE regime (
	id INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (name)
);
INSERT INTO "regime" VALUES(1,'third');
CREATE TABLE revision (
	id INTEGER NOT NULL, 
	edition_id INTEGER NOT NULL, 
	hash VARCHAR NOT NULL, 
	stored_at VARCHAR NOT NULL, 
	title VARCHAR NOT NULL, 
	effective VARCHAR NOT NULL, 
	name VARCHAR, 
	authority VARCHAR, 
	note VARCHAR, 
	starts DATE NOT NULL, 
	checked DATE NOT NULL, 
	lapses DATE, 
	ends DATE, 
	transition_until DATE, 
	PRIMARY KEY (id), 
	UNIQUE (hash), 
	FOREIGN KEY(edition_id) REFERENCES edition (id)
);
INSERT INTO "revision" VALUES(1,1,'28b2c86cf777e96893fbd6b7849204584fb6849d81935f52ed6a01f1cb806d5a','2026-12-24T18:18:35+00:00','Made-up figures with every kind of part that a lab can confirm','2020-01-01',NULL,NULL,NULL,'2020-01-01','2026-12-20',NULL,NULL,NULL);
CREATE TABLE revision_detail (
	revision_id INTEGER NOT NULL, 
	"key" VARCHAR NOT NULL, 
	content JSON NOT NULL, 
	PRIMARY KEY (revision_id, "key"), 
	FOREIGN KEY(revision_id) REFERENCES revision (id)
);
INSERT INTO "revision_detail" VALUES(1,'format',1);
INSERT INTO "revision_detail" VALUES(1,'sar','[{"tier": "public", "citation": "Third rule, table 2", "evidence": "unverified", "mhz": [0.1, 6000.0], "head_trunk_w_kg": 2.0, "head_trunk_g": 10.0}]');
INSERT INTO "revision_detail" VALUES(1,'power_density','[{"tier": "public", "citation": "Third rule, table 3", "evidence": "unverified", "mhz": [6000.0, 9000.0], "w_m2": 20.0}]');
INSERT INTO "revision_detail" VALUES(1,'exemption','[{"name": "fcc-1mw", "citation": "Third rule, section 4", "evidence": "unverified", "values": {"threshold_mw": 1}}]');
CREATE TABLE rflimits_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT rflimits_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "rflimits_version" VALUES('rflimits_3');
CREATE INDEX ix_limit_table_revision_id ON limit_table (revision_id);
CREATE INDEX ix_band_table_id ON band (table_id);
CREATE VIEW current_revision AS SELECT r.id, e.regime_id, g.name AS regime, e.name AS edition, r.hash, r.starts, r.lapses, a.origin
        FROM activation a
        JOIN revision r ON r.id = a.revision_id
        JOIN edition e ON e.id = r.edition_id
        JOIN regime g ON g.id = e.regime_id
        WHERE a.id IN (
            SELECT max(x.id) FROM activation x JOIN revision y ON y.id = x.revision_id GROUP BY y.edition_id
        );
CREATE VIEW current_limit AS WITH shown AS (
            SELECT c.* FROM current_revision c
            WHERE coalesce(c.origin, 'local') = 'local' OR NOT EXISTS (
                SELECT 1 FROM current_revision o JOIN limit_table t ON t.revision_id = o.id
                WHERE o.regime_id = c.regime_id AND coalesce(o.origin, 'local') = 'local' AND EXISTS (
                    SELECT 1 FROM revision_detail d
                    WHERE d.revision_id = c.id
                    AND (d.key = 'no_figures' OR d.key = 'gives_way' AND o.starts <= c.starts)
                )
            )
        )
        SELECT r.regime, r.edition, r.hash, r.starts AS in_force_from,
            coalesce(CASE WHEN r.lapses < r.replaced THEN r.lapses END, r.replaced, r.lapses, '9999-12-31')
                AS in_force_before,
            t.tier, t.kind, t.case_name, t.citation, t.evidence, b.from_mhz, b.to_mhz, b.amplitude,
            b.e, b.h, b.b, b.s, b.minutes, b.e_coefficient, b.e_exponent, b.h_coefficient, b.h_exponent, b.b_coefficient, b.b_exponent, b.s_coefficient, b.s_exponent, b.minutes_coefficient, b.minutes_exponent,
            r.origin, t.extra AS table_extra, b.extra AS band_extra
        FROM (
            SELECT c.*, (
                SELECT min(n.starts) FROM shown n WHERE n.regime_id = c.regime_id AND n.starts > c.starts
            ) AS replaced
            FROM shown c
        ) r
        JOIN limit_table t ON t.revision_id = r.id
        JOIN band b ON b.table_id = t.id
        WHERE NOT t.sum_only;
