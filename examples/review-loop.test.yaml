# Run with: foureyes test examples/review-loop.test.yaml
tests:
  - name: nobody reviews their own draft
    history: [draft: alice]
    step: review
    user: alice
    decision: deny
    reason: violates-constraint
    constraints: [no-self-review]

  - name: sending back releases the first author
    history: [draft: alice, review: bob, send_back: carol, draft: bob]
    step: review
    user: alice
    decision: allow

  - name: both editors are needed for the approvals
    step: draft
    candidates: [alice, bob]

  - name: the second approval is another editor's
    history: [draft: alice, review: bob, approve: carol]
    step: approve
    candidates: [dave]

  - name: the same editor asks for each rework
    history: [draft: alice, review: bob, send_back: carol, draft: bob, review: alice]
    step: send_back
    user: dave
    decision: deny
    constraints: [one-editor]
