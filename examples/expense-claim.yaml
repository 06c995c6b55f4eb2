# An expense claim, with rules about who reports to whom and who works where.
#
# Try these:
#   After alice submits, carol may approve and dave may not: alice reports to carol.
#   After bob submits, erin may not audit, since both work in finance. frank may.
#   carol may not submit at all: she reports to nobody, so nobody could approve.
name: expense-claim
description: Claim expenses, have them approved and perhaps audited, and pay them out.

roles:
  manager: {inherits: [employee]}
  accountant: {inherits: [employee]}

users:
  alice: {roles: [employee], attributes: {department: sales}}
  bob: {roles: [employee], attributes: {department: finance}}
  carol: {roles: [manager], attributes: {department: sales}}
  dave: {roles: [manager], attributes: {department: finance}}
  erin: {roles: [accountant], attributes: {department: finance}}
  frank: {roles: [accountant], attributes: {department: compliance}}

relations:
  reports_to:
    - [alice, carol]
    - [bob, dave]
    - [erin, dave]

steps:
  submit: {title: Submit the claim, roles: [employee]}
  approve: {title: Approve the claim, roles: [manager]}
  audit: {title: Audit the receipts, roles: [accountant]}
  pay: {title: Pay the claim, roles: [accountant]}

flow:
  sequence: [submit, approve, {optional: audit}, pay]

constraints:
  - id: own-manager
    description: The claimant's own manager approves
    relation: {from: submit, to: approve, is: reports_to}
  - id: outside-audit
    description: The auditor is from another department than the claimant
    relation: {from: submit, to: audit, is: different, attribute: department}
  - id: no-self-payment
    description: Nobody pays their own claim
    separate: [submit, pay]
