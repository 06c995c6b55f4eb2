name: staff
description: Everybody
roles:
  manager: {inherits: [clerk]}
users:
  alice: {roles: [clerk], attributes: {department: sales}}
  Zoë: {roles: [manager], absent: true}
relations:
  reports_to: [[alice, Zoë]]
