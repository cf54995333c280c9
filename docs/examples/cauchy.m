function p = cauchy(g, B, radius)
  % The Cauchy point, for `trustref check docs/examples/cauchy.m --kind cauchy`.
  p = zeros(size(g));
  if any(g)
    u = -g / norm(g);
    curvature = u' * B * u;
    if curvature > 0
      p = min(radius, norm(g) / curvature) * u;
    else
      p = radius * u;
    end
  end
end
