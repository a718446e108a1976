-- The teacher's key: 4b63dbf66ac530582880abc51108db8d
BEGIN TRANSACTION;
CREATE TABLE spr_poll_codes (
	code TEXT NOT NULL, 
	poll TEXT NOT NULL, 
	group_index INTEGER NOT NULL, 
	PRIMARY KEY (code), 
	FOREIGN KEY(poll) REFERENCES spr_polls (id) ON DELETE CASCADE
);
INSERT INTO "spr_poll_codes" VALUES('K59S7MP','1f726e3ae21baa51',0);
INSERT INTO "spr_poll_codes" VALUES('T8QS38H','1f726e3ae21baa51',1);
CREATE TABLE spr_poll_schema (
	version INTEGER NOT NULL
);
INSERT INTO "spr_poll_schema" VALUES(2);
CREATE TABLE spr_poll_tokens (
	poll TEXT NOT NULL, 
	token_hash BLOB NOT NULL, 
	PRIMARY KEY (poll, token_hash), 
	FOREIGN KEY(poll) REFERENCES spr_polls (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "spr_poll_tokens" VALUES('1f726e3ae21baa51',X'7B4361BCAE9AE358CF09186B42857D5D');
INSERT INTO "spr_poll_tokens" VALUES('1f726e3ae21baa51',X'7C08F3C8105C2468E140C89D4864ED26');
INSERT INTO "spr_poll_tokens" VALUES('1f726e3ae21baa51',X'8B6F51AF11212020930E776291CB6E4D');
CREATE TABLE spr_polls (
	id TEXT NOT NULL, 
	key_hash BLOB NOT NULL, 
	study TEXT NOT NULL, 
	counts TEXT NOT NULL, 
	closed BOOLEAN NOT NULL, 
	last_day DATE NOT NULL, 
	series TEXT NOT NULL, 
	turn INTEGER NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (key_hash)
);
INSERT INTO "spr_polls" VALUES('1f726e3ae21baa51',X'508012BA8EAED6908BE197E7F3411CED','{"title": "How much alcohol do you drink at weekends?", "wording": "How much alcohol do you drink at weekends?", "analysis": {"question": "differ", "alpha": 0.01, "power": 0.8, "alternative": "greater"}, "groups": [{"name": "boys"}, {"name": "girls"}], "p0_group": "girls", "size": 396, "objective": "Fisher information (\u03b8 = 0.5)", "device": "computer", "link": "question=differ&alpha=1&power=80&alternative=greater&design=fisher&example=drinking&eps=1&f=kl", "epsilon": 1.0, "labels": ["very low", "low", "medium", "high", "very high"], "block_of": [1, 1, 1, 0, 0], "fingerprint": "report_cef80b", "hypotheses": {"names": ["girls", "boys"], "p0": [94.0, 51.0, 45.0, 14.0, 4.0], "p1": [57.0, 34.0, 35.0, 37.0, 24.0], "tolerance": 0.0}}','[[1, 0], [0, 2]]',1,'2027-01-31','1f726e3ae21baa51',0);
CREATE INDEX ix_spr_poll_codes_poll ON spr_poll_codes (poll);
COMMIT;
