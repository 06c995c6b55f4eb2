# Run with: foureyes test examples/expense-claim.test.yaml
tests:
  - name: the claimant's own manager approves
    history: [submit: alice]
    step: approve
    candidates: [carol]

  - name: the auditor is from another department
    history: [submit: bob, approve: dave]
    step: audit
    user: erin
    decision: deny
    reason: violates-constraint
    constraints: [outside-audit]

  - name: compliance may audit finance
    history: [submit: bob, approve: dave]
    step: audit
    user: frank
    decision: allow

  - name: whoever reports to nobody cannot claim
    step: submit
    user: carol
    decision: deny
    reason: cannot-complete
    constraints: [own-manager]

  - name: an accountant does not pay her own claim
    history: [submit: erin, approve: dave]
    step: pay
    candidates: [frank]
