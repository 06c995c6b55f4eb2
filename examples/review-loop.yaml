# A document goes round until it passes review, and then needs two approvals.
#
# Try these:
#   After alice's draft, she may not review. Once bob has reviewed, carol has sent it back and bob
#   has drafted again, she may: send_back releases the separation.
#   carol may not draft. She could then not approve, and dave cannot give both approvals.
name: review-loop
description: Draft and review a document as often as it takes, then approve it.

roles:
  editor: {inherits: [writer]}

users:
  alice: {roles: [writer]}
  bob: {roles: [writer]}
  carol: {roles: [editor]}
  dave: {roles: [editor]}

steps:
  draft: {title: Write a draft, roles: [writer]}
  review: {title: Review the draft, roles: [writer]}
  send_back: {title: Send it back for rework, roles: [editor]}
  approve: {title: Approve the document, roles: [editor], times: 2}

flow:
  sequence:
    - loop:
        do: {sequence: [draft, review]}
        redo: send_back
    - approve

constraints:
  - id: no-self-review
    description: Nobody reviews the draft that they wrote in this round
    separate: [draft, review]
    released_by: [send_back]
  - id: authors-do-not-approve
    description: Nobody who wrote any draft approves the document
    separate: [draft, approve]
  - id: one-editor
    description: The same editor asks for each rework
    bind: [send_back]
